"""Jordan bases, invariant subspaces, Stein equations and square roots."""
