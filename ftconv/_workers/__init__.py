"""Running jobs on local processes or on a Dask cluster. It knows nothing of models.

`pool.py` spreads jobs over a pool of workers, each of which is an `OwnProcess`, here or behind a thread of
a cluster. Its `run_jobs` sees to it that every job gets a result, whichever workers die.
The function, the jobs and the results must pickle. The function should return its errors, not raise them.
"""
