from ftconv._kernel.arrays cimport words, zeros
from ftconv._kernel.circuit cimport Circuit
from ftconv._kernel.node_table cimport Table

cpdef unsigned int node(Table table, unsigned int level, unsigned int high, unsigned int low) except? 4294967295
cpdef unsigned int unite(Table table, unsigned int f, unsigned int g) except? 4294967295
cpdef unsigned int without(Table table, unsigned int f, unsigned int g) except? 4294967295
cpdef unsigned int difference(Table table, unsigned int f, unsigned int g) except? 4294967295
cpdef unsigned int minimal(Table table, unsigned int f) except? 4294967295
cdef unsigned int top(Table table, unsigned int f) noexcept
cpdef unsigned int having(Table table, unsigned int f, unsigned int level) noexcept
cpdef unsigned int lacking(Table table, unsigned int f, unsigned int level) noexcept
