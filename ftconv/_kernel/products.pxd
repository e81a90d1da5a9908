from ftconv._kernel.arrays cimport grown, words, zeros
from ftconv._kernel.node_table cimport NodeTable
from ftconv._kernel.zbdd cimport having, lacking, node, top, unite, without
