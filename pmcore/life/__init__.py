"""Life laws, life records, and the fits that lead from one to the other."""
