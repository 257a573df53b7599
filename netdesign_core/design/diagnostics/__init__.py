"""What a design will deliver on outcomes in which friends resemble each other."""
