from ftconv._kernel.arrays cimport doubles, zeros
from ftconv._kernel.circuit cimport Circuit
