#!/usr/bin/python3
"""Stands in for the command duckdb: runs its last argument in the library at DUCKDB_LIBRARY."""
import ctypes
import os
import sys

library = ctypes.CDLL(os.environ['DUCKDB_LIBRARY'])
library.duckdb_result_error.restype = ctypes.c_char_p
database, connection = ctypes.c_void_p(), ctypes.c_void_p()
result = ctypes.create_string_buffer(256)
library.duckdb_open(None, ctypes.byref(database))
library.duckdb_connect(database, ctypes.byref(connection))
if library.duckdb_query(connection, sys.argv[-1].encode(), result) != 0:
    sys.exit(library.duckdb_result_error(result).decode())
