from ftconv._kernel.arrays cimport words, zeros
from ftconv._kernel.circuit cimport Circuit
from ftconv._kernel.node_table cimport NodeTable

cpdef unsigned int node(NodeTable table, unsigned int level, unsigned int high, unsigned int low) except? 4294967295
cpdef unsigned int unite(NodeTable table, unsigned int f, unsigned int g) except? 4294967295
cpdef unsigned int without(NodeTable table, unsigned int f, unsigned int g) except? 4294967295
cpdef unsigned int difference(NodeTable table, unsigned int f, unsigned int g) except? 4294967295
cpdef unsigned int minimal(NodeTable table, unsigned int f) except? 4294967295
cdef unsigned int top(NodeTable table, unsigned int f) noexcept
cpdef unsigned int having(NodeTable table, unsigned int f, unsigned int level) noexcept
cpdef unsigned int lacking(NodeTable table, unsigned int f, unsigned int level) noexcept
