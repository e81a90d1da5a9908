cimport cython
from ftconv._kernel.arrays cimport words
from ftconv._kernel.failures cimport Failures
from ftconv._kernel.layer cimport Layer

@cython.final
cdef class StateSpace:
    cdef object meter, figures
    cdef list nodes, queue, queued
    cdef readonly object moves
    cdef readonly dict spans
    cdef readonly Py_ssize_t start
    cdef Failures rules
    cdef Layer states
    cdef bint merges
    cdef Py_ssize_t size, family_count, pair_count
    cdef unsigned int* rivals
    cdef unsigned int* families
    cdef unsigned int* like_spares
    cdef unsigned int* is_plain
    cdef unsigned int* here
    cdef unsigned int* there
    cdef unsigned int* places
    cdef unsigned int* shifts
    cdef unsigned int* masks
    cdef unsigned int* row

    cdef void _pass_on(self, double mass, moves, double haste) except *
    cdef void _weigh(self, Py_ssize_t state, double mass) except *
    cdef object _claims(self)
    cdef list _contenders(self, unsigned int* cells, Py_ssize_t favoured)
    cdef object _dependents(self)
    cdef list _next_links(self)
    cdef bint _is_unrivalled(self, unsigned int* cells, Py_ssize_t link) noexcept
    cdef object _delays(self)
    cdef bint _is_allowed(self, unsigned int* cells, Py_ssize_t favoured) except -1
    cdef Py_ssize_t _arrive(self) except -2
    cdef bint _follow_plain_link(self) noexcept
    cdef void _close_ranks(self) noexcept
    cdef Py_ssize_t _number(self) except -1
    cdef Py_ssize_t _sort_family(self, Py_ssize_t family) noexcept
    cdef bint _swap_if_greater(self, Py_ssize_t left, Py_ssize_t right, Py_ssize_t width) noexcept
    cdef void _load(self, Py_ssize_t state) noexcept
    cdef void _copy(self, unsigned int* source, unsigned int* target) noexcept
