// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_CHAIN_VALUE_H
#define MARKOV_CHAIN_VALUE_H

#include "markov-chain.h"

#include "ns3/attribute-accessor-helper.h"
#include "ns3/attribute.h"

#include <memory>
#include <optional>
#include <string>

namespace ns3
{

/**
 * @ingroup markov-link-chains
 * The value of a Chain attribute: a chain, or none. As text, none is the empty string.
 */
class MarkovChainValue : public AttributeValue
{
  public:
    MarkovChainValue() = default;

    /// Hold this chain, or with std::nullopt, leave the attribute empty.
    explicit MarkovChainValue(std::optional<markov::MarkovChain> chain);

    /// Replace the chain; std::nullopt empties the attribute.
    void Set(const std::optional<markov::MarkovChain>& chain);

    /// @return the chain, or nothing if the attribute is empty
    const std::optional<markov::MarkovChain>& Get() const;

    /// For ns-3's attribute accessors.
    bool GetAccessor(std::optional<markov::MarkovChain>& chain) const;

    Ptr<AttributeValue> Copy() const override;
    std::string SerializeToString(Ptr<const AttributeChecker> checker) const override;
    bool DeserializeFromString(std::string text, Ptr<const AttributeChecker> checker) override;

  private:
    std::optional<markov::MarkovChain> m_chain;

    /// Text given with commas is written with commas: an ObjectFactory's text ends at a space.
    bool m_oneWord{false};

    /// The text, made once for all copies: ns-3.37 asks for it with each object that it builds.
    std::shared_ptr<std::string> m_text{std::make_shared<std::string>()};
};

/**
 * @ingroup markov-link-chains
 * Make the checker for an attribute that holds a MarkovChainValue.
 */
Ptr<const AttributeChecker> MakeMarkovChainChecker();

} // namespace ns3

#endif // MARKOV_CHAIN_VALUE_H
