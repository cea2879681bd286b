// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_NS3_COMPAT_H
#define MARKOV_NS3_COMPAT_H

// The differences between the supported ns-3 releases. They are detected from the declarations,
// since a development tree has no version number to compare.

#include "ns3/application.h"
#include "ns3/enum.h"

#include <type_traits>

/// Newer releases keep the LR-WPAN classes here; a using-directive then finds them in any release.
namespace ns3::lrwpan
{
}

namespace ns3::markov::internal
{

/// Overloads that give Class<T> where Class is a template, and Class where it is not.
template <template <typename> class Class, typename T>
Class<T> InstantiateIfTemplate();
template <typename Class, typename T>
Class InstantiateIfTemplate();

/// EnumValue, which is a template only in newer releases.
template <typename T>
using EnumValueOf = decltype(InstantiateIfTemplate<EnumValue, T>());

/// EnumChecker, which is a template only in newer releases.
template <typename T>
using EnumCheckerOf = decltype(InstantiateIfTemplate<EnumChecker, T>());

/// @return the enumerator as EnumValue takes it: older releases need a scoped one as an int
template <typename T>
auto
AsEnumArgument(T enumerator)
{
    return static_cast<std::conditional_t<std::is_constructible_v<EnumValueOf<T>, T>, T, int>>(
        enumerator);
}

/// Ethernet's number in a pcap file, which older releases take as an enumerator that newer ones
/// deprecate.
struct EthernetLinkType
{
    template <typename LinkType>
    operator LinkType() const
    {
        return static_cast<LinkType>(1);
    }
};

/// Lets AssignStreams() be an override in every release; only newer ones have it in Application.
class ApplicationWithStreams : public Application
{
  public:
    virtual int64_t AssignStreams(int64_t stream) = 0; // NOLINT(modernize-use-override)
};

} // namespace ns3::markov::internal

#endif // MARKOV_NS3_COMPAT_H
