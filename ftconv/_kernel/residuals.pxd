cimport cython
from ftconv._kernel.arrays cimport doubles, words, zeros

@cython.final
cdef class Residuals:
    cdef object meter, row_store, mass_store, slot_store
    cdef unsigned long long* rows
    cdef double* masses
    cdef unsigned int* slots
    cdef readonly Py_ssize_t count, length
    cdef Py_ssize_t slot_mask

    cdef Py_ssize_t begin(self, Py_ssize_t most, Py_ssize_t length) except -1
    cdef void add(self, unsigned long long* source, Py_ssize_t start, double mass) noexcept

cdef unsigned long long* bits(array) except NULL
