cimport cython
from ftconv._kernel.arrays cimport grown, words, zeros

@cython.final
cdef class Pairs:
    cdef object meter, pair_store, slot_store
    cdef unsigned int* pairs
    cdef unsigned int* slots
    cdef Py_ssize_t size, capacity

    cpdef unsigned int number(self, unsigned int first, unsigned int second) except? 4294967295
    cpdef unsigned int find(self, unsigned int first, unsigned int second) noexcept
    cdef Py_ssize_t _slot(self, unsigned long long first, unsigned long long second) noexcept

@cython.final
cdef class SparseSets:
    cdef Pairs chains, kept

    cdef unsigned int lowest(self, Py_ssize_t members) noexcept
    cdef unsigned int rest(self, Py_ssize_t members) noexcept
    cdef unsigned int with_lowest(self, unsigned int member, unsigned int rest) except? 4294967295
    cpdef unsigned int union(self, unsigned int some, unsigned int others) except? 4294967295
    cpdef unsigned int without(self, unsigned int members, unsigned int member) except? 4294967295
    cpdef unsigned int among(self, unsigned int members, bytes bits) except? 4294967295
    cpdef Py_ssize_t count(self, unsigned int members) noexcept
    cpdef bint holds_a_kept_set(self, unsigned int members) noexcept
    cdef bint _completes(self, unsigned int start, unsigned int members) noexcept
