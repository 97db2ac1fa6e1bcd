"""Systems, their flips and listings, and the factorization of a spectrum."""
