// SPDX-License-Identifier: GPL-2.0-or-later

#ifndef VALIDATION_PAGE_H
#define VALIDATION_PAGE_H

#include "../support/example-program.h"

#include <string>
#include <vector>

namespace ns3::markov::example
{

/// The rows of one group of cases, and their plot.
struct PageSection
{
    std::string title;
    ResultTable table;
    PlotPanel plot;
};

/// @return the file that WritePage() writes
std::string GetPagePath(const std::string& folder);

/// Write the report's heading, the notes and the sections into one file, index.html.
void WritePage(const std::string& folder,
               const Report& report,
               const std::vector<PageSection>& sections);

} // namespace ns3::markov::example

#endif // VALIDATION_PAGE_H
