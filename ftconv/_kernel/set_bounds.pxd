cimport cython

@cython.final
cdef class SetBounds:
    cdef public long long order, cost
    cdef public double probability
    cdef readonly object support

cdef SetBounds bounds_of_or(list[SetBounds] parts)
cdef SetBounds bounds_of_and(list[SetBounds] parts)
