cimport cython
from ftconv._kernel.arrays cimport integers, zeros
from ftconv._kernel.residuals cimport Residuals, bits

@cython.final
cdef class LeafSweep:
    cdef object meter, stores
    cdef long long* starts
    cdef long long* uses
    cdef long long* all_begun
    cdef unsigned long long* flips
    cdef unsigned long long* false
    cdef unsigned long long* true
    cdef unsigned long long* needed
    cdef Py_ssize_t root, level
    cdef public Residuals layer, spare
    cdef readonly double true_mass, false_mass

    cdef void _load(self, unsigned long long* block, Py_ssize_t first, long long* gates, Py_ssize_t count) noexcept
    cdef void _tell_users(self, Py_ssize_t node) noexcept
    cdef void _find_needed(self, Py_ssize_t gate) noexcept
