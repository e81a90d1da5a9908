cimport cython
from ftconv._kernel.arrays cimport lengthened, words, zeros
from ftconv._kernel.circuit cimport Circuit

@cython.final
cdef class NodeTable:
    cdef public object meter
    cdef object node_store, bucket_store, cache_store
    cdef unsigned int* nodes
    cdef unsigned int* buckets
    cdef unsigned int* cache
    cdef readonly Py_ssize_t size, capacity
    cdef public long long steps
    cdef Py_ssize_t bucket_mask, chained, cache_mask, misses

    cdef unsigned int make(self, unsigned int level, unsigned int high, unsigned int low) except? 4294967295
    cdef unsigned int find(self, unsigned int level, unsigned int high, unsigned int low) noexcept
    cdef Py_ssize_t chain(self) except -1
    cdef unsigned int add(self, unsigned int level, unsigned int high, unsigned int low) noexcept
    cdef Py_ssize_t make_room(self, Py_ssize_t count) except -1
    cdef Py_ssize_t recall(self, unsigned int operation, unsigned int f, unsigned int g) except -2
    cdef unsigned int remember(self, unsigned int operation, unsigned int f, unsigned int g, unsigned int result) noexcept
