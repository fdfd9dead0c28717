"""The computed parts of the lessons and of the paper's figures."""
