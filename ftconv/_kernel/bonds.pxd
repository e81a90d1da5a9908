from ftconv._kernel.arrays cimport words, zeros
from ftconv._kernel.layer cimport Layer
from ftconv._kernel.node_table cimport NodeTable
from ftconv._kernel.zbdd cimport node, unite
