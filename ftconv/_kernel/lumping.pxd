cimport cython
from ftconv._kernel.arrays cimport integers

@cython.final
cdef class Lumping:
    cdef object move_store, number_store
    cdef dict spans, known
    cdef list futures
    cdef Py_ssize_t terms_left
    cdef long long* moves
    cdef long long* numbers
    cdef readonly object table
    cdef readonly long long size

    cdef Py_ssize_t _lump(self, Py_ssize_t begin, Py_ssize_t end) except -1
    cdef void _add(self, keys) except *
