// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_QUANTILE_RANDOM_VARIABLE_H
#define MARKOV_QUANTILE_RANDOM_VARIABLE_H

#include "ns3/markov-attribute-checker.h"
#include "ns3/random-variable-stream.h"

#include <string>
#include <vector>

namespace ns3
{

/**
 * @ingroup markov-link-random
 * A measured distribution, with straight lines between its quantiles. Unlike ns-3's
 * EmpiricalRandomVariable it can be given as text, which the attribute Stays needs.
 */
class QuantileRandomVariable : public RandomVariableStream
{
  public:
    static TypeId GetTypeId();

    double GetValue() override;
    uint32_t GetInteger() override;

  private:
    void NotifyConstructionCompleted() override;

    std::string GetQuantiles() const;
    void SetQuantiles(std::string text);

    std::string m_text;
    std::vector<std::pair<double, double>> m_quantiles; ///< probability and value
    markov::internal::ConstructionGuard m_guard;
};

} // namespace ns3

#endif // MARKOV_QUANTILE_RANDOM_VARIABLE_H
