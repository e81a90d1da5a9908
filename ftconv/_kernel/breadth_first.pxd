from ftconv._kernel.arrays cimport lengthened, words, zeros
from ftconv._kernel.node_table cimport NodeTable
