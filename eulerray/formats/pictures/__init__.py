"""Pictures, by matplotlib. A point of the plane is a complex number."""
