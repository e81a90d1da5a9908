cimport cython
from ftconv._kernel.arrays cimport words

@cython.final
cdef class Failures:
    cdef list stores
    cdef Py_ssize_t size, top, first_gate, gate_end, first_link, link_end, height
    cdef unsigned int* kinds
    cdef unsigned int* thresholds
    cdef unsigned int* groups
    cdef unsigned int* inputs
    cdef unsigned int* members
    cdef unsigned int* claimants
    cdef unsigned int* wakers
    cdef unsigned int* causes
    cdef unsigned int* guards
    cdef unsigned int* contenders
    cdef unsigned int* marks
    cdef unsigned int* stack

    cdef unsigned int* kept(self, store) except NULL
    cdef Py_ssize_t settle(self, unsigned int* cells, Py_ssize_t favoured) noexcept
    cdef Py_ssize_t _update(self, unsigned int* cells, Py_ssize_t favoured) noexcept
    cdef bint _has_marked_input(self, Py_ssize_t gate) noexcept
    cdef unsigned int _failed_inputs(self, unsigned int* cells, Py_ssize_t node) noexcept
    cdef unsigned int _failed_in_order(self, unsigned int* cells, Py_ssize_t node) noexcept
    cdef void _evaluate(self, unsigned int* cells, Py_ssize_t gate) noexcept
    cdef bint _replace(self, unsigned int* cells, Py_ssize_t gate, bint may_claim) noexcept
    cdef void wake(self, unsigned int* cells, Py_ssize_t module) noexcept
    cdef void move_spare(self, unsigned int* cells, Py_ssize_t spare, Py_ssize_t place) noexcept
    cdef bint breaks_restriction(self, unsigned int* cells) noexcept
    cdef bint is_due(self, unsigned int* cells, Py_ssize_t link) noexcept
    cdef void follow(self, unsigned int* cells, Py_ssize_t link) noexcept
    cdef bint is_waiting(self, unsigned int* cells, Py_ssize_t event) noexcept
    cdef void age(self, unsigned int* cells, Py_ssize_t event) noexcept
    cdef bint is_safe(self, unsigned int* cells, Py_ssize_t node) noexcept
    cdef void merge(self, unsigned int* cells) noexcept
    cdef void _find_dead_ends(self, unsigned int* cells) noexcept
    cdef bint _is_stuck(self, unsigned int* cells, Py_ssize_t gate) noexcept
    cdef void _need(self, unsigned int* cells, Py_ssize_t node) noexcept
    cdef void _need_row(self, unsigned int* cells, unsigned int* table, Py_ssize_t node) noexcept
    cdef void _need_users(self, unsigned int* cells, unsigned int* table, Py_ssize_t node) noexcept
    cdef void _need_influences(self, unsigned int* cells, Py_ssize_t node) noexcept
