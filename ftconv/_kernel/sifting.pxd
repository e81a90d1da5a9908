from ftconv._kernel.arrays cimport grown, words, zeros
from ftconv._kernel.circuit cimport Circuit
