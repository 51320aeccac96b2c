"""A Raspberry Pi in virtual time, for Python firmware. The modules beside this package stand in for the Pi's own."""
