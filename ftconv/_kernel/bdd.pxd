from ftconv._kernel.node_table cimport NodeTable
