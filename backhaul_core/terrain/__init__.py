"""The ground between the sites, and the height that it asks of the UAVs."""
