// What each name of a study stands for. Values are worked out on first use, so that statements
// may come in any order.
#pragma once

#include <deque>
#include <functional>
#include <unordered_map>

#include "engine/model/language/groups.hpp"
#include "engine/model/model.hpp"

namespace episweep::planning {

/// A name with all of its elements: one, unless it has groups.
struct Family {
  enum class Kind { parameter, definition, state, output, hidden };
  enum class Progress : std::uint8_t { untouched, under_way, done };

  Kind kind = Kind::hidden;
  std::string name;
  Place place;
  Shape shape;
  std::size_t first_state = 0;  // in `Model::states`
  bool is_read = false;

  std::function<Expr(std::size_t element)> compute;
  Exprs values;
  std::vector<Progress> progress;

  /// Such as "a parameter".
  std::string_view kind_name() const;
};

class Names {
 public:
  /// Counts one level of recursion while it lives, and refuses a depth that the stack may not hold.
  class Descent {
   public:
    Descent(Names& names, const Place& place);
    ~Descent() { --depth_; }
    Descent(const Descent&) = delete;
    Descent& operator=(const Descent&) = delete;

   private:
    std::size_t& depth_;
  };

  Groups groups;
  std::deque<Family> families;

  /// A hidden family is found by no name. Any other must have a name of its own.
  Family& declare(Family::Kind kind, const Word& name, Shape shape = {});
  /// Null if there is none.
  Family* find(const std::string& name) const;
  /// A parameter or a state; anything else is refused.
  Family& require(Family::Kind kind, const Word& name) const;
  std::vector<std::string> names_of(std::initializer_list<Family::Kind> kinds) const;

  /// Sets how the elements are worked out, and forgets those that were.
  void define(Family& family, std::function<Expr(std::size_t element)> compute) const;
  /// `use` is where a cycle is reported.
  Expr value(Family& family, std::size_t element, const Place& use);
  const Exprs& values(Family& family);

  std::size_t size_of(const Family& family) const;
  std::string element_name(const Family& family, std::size_t element) const;

 private:
  [[noreturn]] void refuse_cycle(const Family& family, std::size_t element, const Place& use) const;

  std::unordered_map<std::string, Family*> by_name_;
  std::vector<std::pair<const Family*, std::size_t>> under_way_;
  std::size_t depth_ = 0;
};

inline Word word_of(const Syntax& syntax) {
  return {syntax.name, syntax.place};
}

}  // namespace episweep::planning
