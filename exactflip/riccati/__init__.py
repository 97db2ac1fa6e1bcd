"""The homogeneous Riccati equation behind every flip, and the general DARE and CARE."""
