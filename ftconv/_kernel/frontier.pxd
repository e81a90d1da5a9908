from ftconv._kernel.arrays cimport doubles, words, zeros
from ftconv._kernel.layer cimport Layer
from ftconv._kernel.node_table cimport NodeTable
