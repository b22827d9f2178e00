/* A table of doubles from a binary file: the numbers of rows and columns, then the rows, each with its time first. */
#ifndef TABLE_C
#define TABLE_C
#include <stdio.h>
#include <stdlib.h>

#include "ModelicaUtilities.h"

static void *table_read(const char *path) {
    double size[2], *table;
    FILE *file = fopen(path, "rb");
    if (!file || fread(size, sizeof size, 1, file) != 1) ModelicaFormatError("cannot read %s", path);
    table = malloc(sizeof size + (size_t)(size[0] * size[1]) * sizeof(double));
    rewind(file);
    if (!fread(table, sizeof(double), 2 + (size_t)(size[0] * size[1]), file)) ModelicaError("the table is empty");
    fclose(file);
    return table;
}

static void table_free(void *table) { free(table); }

static double table_cell(const double *table, int row, int column) { return table[2 + row * (int)table[1] + column]; }

/* The last row whose time has come. */
static int table_row(void *table, double time) {
    int row = 0;
    while (row + 1 < ((double *)table)[0] && table_cell(table, row + 1, 0) <= time) row++;
    return row;
}

static double table_next_time(void *table, int row) {
    return row + 1 < ((double *)table)[0] ? table_cell(table, row + 1, 0) : 1e30;
}

static double table_value(void *table, int row, int column, double time) {
    const double from = table_cell(table, row, 0), value = table_cell(table, row, column);
    if (row + 1 >= ((double *)table)[0]) return value;
    if (table_next_time(table, row) == from) return value;
    return value + (table_cell(table, row + 1, column) - value) * (time - from) / (table_next_time(table, row) - from);
}
#endif
