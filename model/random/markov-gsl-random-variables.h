// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_GSL_RANDOM_VARIABLES_H
#define MARKOV_GSL_RANDOM_VARIABLES_H

// The variates that ns-3.37 lacks. Their names begin with Gsl, so that ns-3 may add its own.

#include "ns3/markov-attribute-checker.h"
#include "ns3/random-variable-stream.h"

#include <cstdint>

namespace ns3
{

/**
 * @ingroup markov-link-random
 * A variate that GSL computes from the uniform numbers of this ns-3 stream.
 */
class GslRandomVariable : public RandomVariableStream
{
  public:
    static TypeId GetTypeId();

    uint32_t GetInteger() override;

  protected:
    void NotifyConstructionCompleted() override;

  private:
    markov::internal::ConstructionGuard m_guard;
};

/**
 * @ingroup markov-link-random
 * The trials up to and with the first success: 1, 2, 3, ...
 */
class GslGeometricRandomVariable : public GslRandomVariable
{
  public:
    static TypeId GetTypeId();

    double GetValue() override;

  private:
    double m_probability{0};
};

/**
 * @ingroup markov-link-random
 * The events of a Poisson process in a fixed time.
 */
class GslPoissonRandomVariable : public GslRandomVariable
{
  public:
    static TypeId GetTypeId();

    double GetValue() override;

  private:
    double m_mean{0};
};

/**
 * @ingroup markov-link-random
 * The successes in so many trials. With one trial, it is Bernoulli's variate.
 */
class GslBinomialRandomVariable : public GslRandomVariable
{
  public:
    static TypeId GetTypeId();

    double GetValue() override;

  private:
    uint32_t m_trials{0};
    double m_probability{0};
};

/**
 * @ingroup markov-link-random
 * The failures before so many successes: 0, 1, 2, ...
 */
class GslNegativeBinomialRandomVariable : public GslRandomVariable
{
  public:
    static TypeId GetTypeId();

    double GetValue() override;

  private:
    double m_successes{0};
    double m_probability{0};
};

/**
 * @ingroup markov-link-random
 * A value from 0 to 1, with a density in proportion to x^(Alpha - 1) (1 - x)^(Beta - 1).
 */
class GslBetaRandomVariable : public GslRandomVariable
{
  public:
    static TypeId GetTypeId();

    double GetValue() override;

  private:
    double m_alpha{0};
    double m_beta{0};
};

} // namespace ns3

#endif // MARKOV_GSL_RANDOM_VARIABLES_H
