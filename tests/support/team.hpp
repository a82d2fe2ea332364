#pragma once

#include <future>
#include <vector>

#include "totient/team.hpp"

namespace totient::test {

inline Team team_of(std::size_t threads) {
  return [threads](const std::function<void()>& work) {
    std::vector<std::future<void>> members;
    while (members.size() < threads) members.push_back(std::async(std::launch::async, work));
    for (std::future<void>& member : members) member.get();
  };
}

}  // namespace totient::test
