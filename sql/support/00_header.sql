\echo Use "CREATE EXTENSION taxidispatch" to load this file. \quit
