"""What the Design and Models pages show: one scenario, varied or computed several ways."""
