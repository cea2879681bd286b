// SPDX-License-Identifier: GPL-2.0-or-later

#include "markov-messages.h"

#include <iostream>
#include <set>

namespace ns3::markov::internal
{

namespace
{

/// One set for the whole program, since a warning must not come again with each replication.
std::set<std::string, std::less<>>&
GetTopics()
{
    static std::set<std::string, std::less<>> topics;
    return topics;
}

} // namespace

bool
IsNewTopic(std::string_view topic)
{
    return GetTopics().count(topic) == 0 && GetTopics().emplace(topic).second;
}

void
ForgetTopics()
{
    GetTopics().clear();
}

void
PrintLine(const std::string& text)
{
    std::cerr << "markov-link: " + text + "\n" << std::flush;
}

} // namespace ns3::markov::internal
