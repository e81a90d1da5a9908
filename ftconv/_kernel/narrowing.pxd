from ftconv._kernel.arrays cimport doubles, integers, zeros
from ftconv._kernel.residuals cimport Residuals, bits
