"""How often to look for defects, and how often to test a device whose failure is hidden."""
