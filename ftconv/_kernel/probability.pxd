from ftconv._kernel.arrays cimport doubles, words, zeros
from ftconv._kernel.circuit cimport Circuit
from ftconv._kernel.node_table cimport NodeTable

cdef Py_ssize_t sweep(Circuit circuit, double* values) except -1
