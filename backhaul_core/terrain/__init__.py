"""The ground between the sites, and the height that it requires of the UAVs."""
