#pragma once

#include <cstdio>
#include <string>
#include <vector>

namespace episweep {

/// Whether the stream is a terminal that obeys escape sequences.
bool is_terminal(std::FILE* stream);
/// In columns; 80 if the stream is no terminal.
std::size_t terminal_width(std::FILE* stream);

/// Writes a line of text that may hold the user's, without its control characters.
void print_line(std::FILE* stream, const std::string& text);
/// Lines the cells up in columns.
void print_table(std::FILE* stream, const std::vector<std::vector<std::string>>& rows,
                 const std::string& indent = "  ");

/// Flushes the stream, and throws RunError if anything written to it was lost.
void finish_output(std::FILE* stream, const std::string& name);

}  // namespace episweep
