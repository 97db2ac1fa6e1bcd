"""Claims: checked on a model, refuted by a counterexample, or proved for every size."""
