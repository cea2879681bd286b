// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef MARKOV_TEXTBOOK_RANDOM_VARIABLE_H
#define MARKOV_TEXTBOOK_RANDOM_VARIABLE_H

#include "ns3/markov-attribute-checker.h"
#include "ns3/random-variable-stream.h"

#include <cstdint>
#include <memory>

namespace ns3
{

/**
 * @ingroup markov-link-random
 * Values between 0 and 1 from a generator of the textbooks, for study. Some are bad on purpose.
 *
 * The generator's seed is drawn from this variable's ns-3 stream, so RngSeed, RngRun and
 * SetStream() govern it.
 */
class TextbookRandomVariable : public RandomVariableStream
{
  public:
    /// The values of the attribute Generator.
    enum class Generator
    {
        RANDU,            ///< times 65539, modulo 2^31
        MINSTD,           ///< times 16807, modulo 2^31 - 1
        TAUSWORTHE,       ///< GSL's taus2
        LAGGED_FIBONACCI, ///< GSL's knuthran2002
        COMBINED,         ///< GSL's cmrg
        MIDSQUARE         ///< the middle 8 of a square's 16 digits
    };

    static TypeId GetTypeId();

    TextbookRandomVariable();
    ~TextbookRandomVariable() override;

    /// @return the middle of the next number's share of (0, 1), so never 0 or 1
    double GetValue() override;

    /// @return the generator's next number as it is
    uint32_t GetInteger() override;

    /// @return the seed from which the generator has started
    uint32_t GetSeed();

  protected:
    void NotifyConstructionCompleted() override;

  private:
    class Engine;

    Engine& GetEngine();

    markov::internal::ConstructionGuard m_guard;
    Generator m_generator{Generator::MINSTD};
    std::unique_ptr<Engine> m_engine;
    double m_streamMark{0}; ///< the ns-3 stream's next value, which shows when it is replaced
};

} // namespace ns3

#endif // MARKOV_TEXTBOOK_RANDOM_VARIABLE_H
