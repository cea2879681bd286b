# SPDX-License-Identifier: GPL-2.0-or-later

if(NOT COMMAND build_lib)
  cmake_minimum_required(VERSION 3.16)
  project(markov-link VERSION 0.1.0 LANGUAGES CXX)
  include(utils/cmake/standalone.cmake)
endif()

include(${CMAKE_CURRENT_LIST_DIR}/utils/cmake/dependencies.cmake)
if(NOT GSL_FOUND)
  return()
endif()

build_lib(
  LIBNAME markov-link
  SOURCE_FILES
    helper/gilbert-elliott-helper.cc
    helper/markov-device-port.cc
    model/error/gilbert-elliott-bit-error-model.cc
    model/error/gilbert-elliott-error-model.cc
    model/error/gilbert-elliott-packet-error-model.cc
    model/error/markov-bit-samplers.cc
    model/error/markov-chain-recipes.cc
    model/error/markov-chain-tables.cc
    model/error/markov-chain-text.cc
    model/error/markov-chain-value.cc
    model/error/markov-chain-walker.cc
    model/error/markov-chain.cc
    model/error/markov-jump-table.cc
    model/error/markov-link-process.cc
    model/error/markov-packet-damage.cc
    model/error/markov-random-source.cc
    model/error/markov-step-clock.cc
    model/error/markov-step-matrix.cc
    model/markov-attribute-checker.cc
    model/markov-number-text.cc
    model/stats/markov-batch-means.cc
    model/stats/markov-estimate.cc
    model/stats/markov-interval-rules.cc
    model/stats/markov-loss-counts.cc
    model/stats/markov-measurement.cc
    model/stats/markov-output-file.cc
    model/stats/markov-replications.cc
    model/stats/markov-result-plot.cc
    model/stats/markov-result-table.cc
    model/stats/markov-run-length-control.cc
    model/stats/markov-run-result.cc
    model/stats/markov-time-average.cc
    model/stats/markov-warm-up.cc
    model/theory/markov-chain-theory.cc
    model/theory/markov-packet-theory.cc
  HEADER_FILES
    helper/gilbert-elliott-helper.h
    helper/markov-device-port.h
    model/error/gilbert-elliott-bit-error-model.h
    model/error/gilbert-elliott-error-model.h
    model/error/gilbert-elliott-packet-error-model.h
    model/error/markov-bit-samplers.h
    model/error/markov-chain-recipes.h
    model/error/markov-chain-tables.h
    model/error/markov-chain-text.h
    model/error/markov-chain-value.h
    model/error/markov-chain-walker.h
    model/error/markov-chain.h
    model/error/markov-frame-steps.h
    model/error/markov-jump-table.h
    model/error/markov-link-process.h
    model/error/markov-packet-damage.h
    model/error/markov-random-source.h
    model/error/markov-step-clock.h
    model/error/markov-step-matrix.h
    model/markov-attribute-checker.h
    model/markov-ns3-compat.h
    model/markov-number-text.h
    model/stats/markov-batch-means.h
    model/stats/markov-estimate.h
    model/stats/markov-interval-rules.h
    model/stats/markov-loss-counts.h
    model/stats/markov-measurement.h
    model/stats/markov-output-file.h
    model/stats/markov-replications.h
    model/stats/markov-result-plot.h
    model/stats/markov-result-table.h
    model/stats/markov-run-length-control.h
    model/stats/markov-run-result.h
    model/stats/markov-tally.h
    model/stats/markov-time-average.h
    model/stats/markov-warm-up.h
    model/theory/markov-chain-theory.h
    model/theory/markov-packet-theory.h
  LIBRARIES_TO_LINK
    ${libcore}
    ${libcsma}
    ${libnetwork}
    ${libpoint-to-point}
    ${libtraffic-control}
    ${optional_modules}
    ${GSL_LIBRARIES}
  TEST_SOURCES
    test/markov-link-agreement-test-suite.cc
    test/markov-link-attributes-test-suite.cc
    test/markov-link-bit-errors-test-suite.cc
    test/markov-link-chain-test-suite.cc
    test/markov-link-checks.cc
    test/markov-link-control-test-suite.cc
    test/markov-link-extremes-test-suite.cc
    test/markov-link-fixtures.cc
    test/markov-link-flip-bits-test-suite.cc
    test/markov-link-helper-test-suite.cc
    test/markov-link-output-analysis-test-suite.cc
    test/markov-link-results-test-suite.cc
    test/markov-link-theory-test-suite.cc
    test/markov-link-time-clock-test-suite.cc
)

# ns-3 scans this file for the modules to enable, so those of the tests and examples stand here.
if(TARGET "${testmarkov-link}")
  target_link_libraries(
    ${testmarkov-link} ${libapplications} ${libconfig-store} ${libflow-monitor} ${libinternet}
    ${libmobility} ${libwifi}
  )
endif()
