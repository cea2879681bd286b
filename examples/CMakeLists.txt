# SPDX-License-Identifier: GPL-2.0-or-later

build_lib_example(
  NAME gilbert-elliott-minimal
  SOURCE_FILES gilbert-elliott-minimal.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libpoint-to-point}
)

build_lib_example(
  NAME gilbert-elliott-compare
  SOURCE_FILES gilbert-elliott-compare.cc compared-models.cc example-program.cc lossy-link.cc
               trace-options.cc two-node-link.cc wifi-cell.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libapplications} ${libinternet} ${libpoint-to-point}
)

build_lib_example(
  NAME gilbert-elliott-fit
  SOURCE_FILES gilbert-elliott-fit.cc example-program.cc trace-beside-model.cc trace-options.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME gilbert-elliott-methods
  SOURCE_FILES gilbert-elliott-methods.cc example-program.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME gilbert-elliott-wifi
  SOURCE_FILES gilbert-elliott-wifi.cc example-program.cc two-station-dcf.cc wifi-cell.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libmobility} ${libwifi}
)

build_lib_example(
  NAME mm1k-minimal
  SOURCE_FILES mm1k-minimal.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME mm1k-transmitter
  SOURCE_FILES mm1k-transmitter.cc bare-queue.cc example-program.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME mm1k-queue-disc
  SOURCE_FILES mm1k-queue-disc.cc example-program.cc two-node-link.cc wifi-cell.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libflow-monitor} ${libinternet} ${libpoint-to-point}
)

build_lib_example(
  NAME mm1k-coverage
  SOURCE_FILES mm1k-coverage.cc bare-queue.cc example-program.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME pmp-minimal
  SOURCE_FILES pmp-minimal.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libapplications}
)

build_lib_example(
  NAME pmp-own-scheduler
  SOURCE_FILES pmp-own-scheduler.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME pmp-load-sweep
  SOURCE_FILES pmp-load-sweep.cc example-program.cc pmp-experiments.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME pmp-admission
  SOURCE_FILES pmp-admission.cc example-program.cc pmp-experiments.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME pmp-backhaul
  SOURCE_FILES pmp-backhaul.cc backhaul-network.cc example-program.cc pmp-experiments.cc
               wifi-cell.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libapplications} ${libmobility}
)

# The benchmark compares with the wimax module where ns-3 still has it.
set(benchmark_peers)
if("wimax" IN_LIST ns3-all-enabled-modules)
  set(benchmark_peers ${libwimax})
  set_source_files_properties(
    benchmark-pmp.cc PROPERTIES COMPILE_DEFINITIONS MARKOV_LINK_HAS_WIMAX SKIP_PRECOMPILE_HEADERS ON
  )
endif()

build_lib_example(
  NAME markov-link-benchmark
  SOURCE_FILES markov-link-benchmark.cc benchmark-error-models.cc benchmark-fit.cc
               benchmark-pmp.cc benchmark-queue.cc benchmark-race.cc benchmark-wifi.cc
               example-program.cc wifi-cell.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${benchmark_peers}
)
