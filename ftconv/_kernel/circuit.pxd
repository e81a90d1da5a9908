cimport cython
from ftconv._kernel.arrays cimport grown, words, zeros

@cython.final
cdef class Circuit:
    cdef public object meter
    cdef bint of_sets
    cdef object store
    cdef unsigned int* nodes
    cdef Py_ssize_t capacity
    cdef readonly Py_ssize_t size
    cdef public unsigned int root
    cdef readonly dict leaves
    cdef readonly dict levels
    cdef readonly bint is_ordered

    cpdef unsigned int add(self, unsigned int test, unsigned int high, unsigned int low) except? 4294967295
