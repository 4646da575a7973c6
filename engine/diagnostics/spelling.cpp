#include "engine/diagnostics/spelling.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "engine/text/unicode.hpp"

namespace episweep {
namespace {

// From U+03B1 on, so with the final sigma.
constexpr std::array<std::u32string_view, 25> greek_names = {
    U"alpha", U"beta",   U"gamma",   U"delta", U"epsilon", U"zeta",    U"eta",  U"theta", U"iota",
    U"kappa", U"lambda", U"mu",      U"nu",    U"xi",      U"omicron", U"pi",   U"rho",   U"sigma",
    U"sigma", U"tau",    U"upsilon", U"phi",   U"chi",     U"psi",     U"omega"};

std::u32string spelt_out(std::string_view name) {
  constexpr std::size_t longest_compared = 100;
  const std::string folded = fold_case(name);
  std::u32string letters;
  for (std::size_t at = 0; at < folded.size() && letters.size() < longest_compared;) {
    const Character character = character_at(folded, at);
    const std::size_t greek = character.code - U'α';
    if (greek < greek_names.size()) {
      letters += greek_names.at(greek);
    } else {
      letters += character.code;
    }
    at += character.size;
  }
  return letters;
}

/// Insertions, deletions, replacements and swaps of neighbours.
std::size_t edit_distance(const std::u32string& a, const std::u32string& b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> old(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), std::size_t{0});
  for (std::size_t i = 1; i <= a.size(); ++i) {
    std::swap(older, old);
    std::swap(old, row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min({old[j] + 1, row[j - 1] + 1, old[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      const bool is_swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
      if (is_swap) row[j] = std::min(row[j], older[j - 2] + 1);
    }
  }
  return row.back();
}

/// For a name that is cut short or drawn out: `params`, `initial_values`.
std::optional<std::string> only_name_starting_like(std::string_view name,
                                                   const std::vector<std::string>& known) {
  constexpr std::size_t letters = 4;
  const std::u32string start = spelt_out(name).substr(0, letters);
  const auto starts_alike = [&](const std::string& other) {
    return spelt_out(other).starts_with(start);
  };
  if (start.size() < letters || std::ranges::count_if(known, starts_alike) != 1) {
    return std::nullopt;
  }
  return *std::ranges::find_if(known, starts_alike);
}

}  // namespace

std::optional<std::string> nearest_name(std::string_view name,
                                        const std::vector<std::string>& known) {
  const std::u32string wanted = spelt_out(name);
  std::optional<std::string> nearest;
  std::size_t least = wanted.size() + 2;
  for (const std::string& candidate : known) {
    const std::u32string letters = spelt_out(candidate);
    const std::size_t distance = edit_distance(wanted, letters);
    const bool is_close = distance <= (std::max(wanted.size(), letters.size()) + 1) / 3 &&
                          (distance < 2 || 2 * distance < wanted.size());
    if (is_close && distance < least) {
      least = distance;
      nearest = candidate;
    }
  }
  return nearest;
}

std::string spelling_hint(std::string_view name, const std::vector<std::string>& known) {
  if (const auto nearest = nearest_name(name, known)) return "did you mean `" + *nearest + "`?";
  if (const auto only = only_name_starting_like(name, known)) {
    return "did you mean `" + *only + "`?";
  }
  if (known.empty()) return "none is defined";
  return (known.size() == 1 ? "the only one is " : "the known ones are ") + quoted_list(known);
}

std::string quoted_list(const std::vector<std::string>& names) {
  constexpr std::size_t most_listed = 20;
  const std::size_t listed = std::min(names.size(), most_listed);
  std::string list;
  for (std::size_t i = 0; i < listed; ++i) {
    if (i > 0) list += i + 1 == names.size() ? " and " : ", ";
    list += "`" + names[i] + "`";
  }
  if (listed < names.size()) list += " and " + std::to_string(names.size() - listed) + " more";
  return list;
}

}  // namespace episweep
