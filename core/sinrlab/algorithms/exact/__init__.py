"""The optimum and its proof. Only `master` imports HiGHS."""
