cimport cython
from ftconv._kernel.arrays cimport doubles, grown, words, zeros

@cython.final
cdef class Layer:
    cdef public object meter
    cdef readonly object mass_store
    cdef object state_store, bucket_store, moved_store, factor_store
    cdef unsigned int* states
    cdef unsigned int* buckets
    cdef unsigned int* moved
    cdef unsigned int* factors
    cdef double* masses
    cdef readonly Py_ssize_t count
    cdef Py_ssize_t size, capacity, bucket_mask

    cdef Py_ssize_t number_of(self, unsigned int* state) except -1
    cdef Py_ssize_t destination(self, Py_ssize_t number) noexcept
    cdef Py_ssize_t _bucket_of(self, unsigned int* state) noexcept
