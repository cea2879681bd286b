# SPDX-License-Identifier: GPL-2.0-or-later

build_lib_example(
  NAME gilbert-elliott-minimal
  SOURCE_FILES gilbert-elliott-minimal.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libpoint-to-point}
)

build_lib_example(
  NAME gilbert-elliott-compare
  SOURCE_FILES gilbert-elliott-compare.cc compared-models.cc example-program.cc lossy-link.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libapplications} ${libinternet} ${libpoint-to-point}
)

build_lib_example(
  NAME markov-link-benchmark
  SOURCE_FILES markov-link-benchmark.cc benchmark-timing.cc example-program.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)
