"""Files that hold an orbit and no densities: element sets and ephemerides."""
