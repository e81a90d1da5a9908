from ftconv._kernel.set_bounds cimport SetBounds, bounds_of_and, bounds_of_or
from ftconv._kernel.sparse_sets cimport Pairs, SparseSets
