# SPDX-License-Identifier: GPL-2.0-or-later

# A file that several programs share is compiled once. ${NAME} stands for the result.
foreach(shared bare-chain bare-queue compared-models example-program lossy-link pmp-experiments
               queue-disc-link trace-options two-node-link wifi-cell
)
  add_library(markov-link-${shared} OBJECT EXCLUDE_FROM_ALL ${shared}.cc)
  target_link_libraries(markov-link-${shared} PRIVATE ${libmarkov-link})
  set(${shared} $<TARGET_OBJECTS:markov-link-${shared}>)
  if(COMMAND use_precompiled_headers)
    use_precompiled_headers(markov-link-${shared})
  endif()
endforeach()
target_sources(markov-link-example-program PRIVATE example-progress.cc)
target_sources(markov-link-two-node-link PRIVATE ${device_networks})
set(link_modules ${libmobility} ${libpropagation} ${libspectrum} ${device_network_modules})
target_link_libraries(markov-link-two-node-link PRIVATE ${link_modules})

build_lib_example(
  NAME gilbert-elliott-minimal
  SOURCE_FILES gilbert-elliott-minimal.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libpoint-to-point}
)

build_lib_example(
  NAME gilbert-elliott-compare
  SOURCE_FILES gilbert-elliott-compare.cc ${compared-models} ${example-program} ${lossy-link}
               ${trace-options} ${two-node-link} ${wifi-cell}
  LIBRARIES_TO_LINK ${libmarkov-link} ${libapplications} ${libinternet} ${libpoint-to-point}
                    ${link_modules}
)

build_lib_example(
  NAME gilbert-elliott-fit
  SOURCE_FILES gilbert-elliott-fit.cc ${example-program} trace-beside-model.cc ${trace-options}
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME gilbert-elliott-methods
  SOURCE_FILES gilbert-elliott-methods.cc ${bare-chain} ${example-program}
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME gilbert-elliott-wifi
  SOURCE_FILES gilbert-elliott-wifi.cc ${example-program} two-station-dcf.cc ${wifi-cell}
  LIBRARIES_TO_LINK ${libmarkov-link} ${libmobility} ${libwifi}
)

build_lib_example(
  NAME mm1k-minimal
  SOURCE_FILES mm1k-minimal.cc
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME mm1k-transmitter
  SOURCE_FILES mm1k-transmitter.cc ${bare-queue} ${example-program}
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME mm1k-queue-disc
  SOURCE_FILES mm1k-queue-disc.cc ${bare-queue} ${example-program} ${queue-disc-link}
               ${two-node-link} ${wifi-cell}
  LIBRARIES_TO_LINK ${libmarkov-link} ${libflow-monitor} ${libinternet} ${libpoint-to-point}
                    ${link_modules}
)

build_lib_example(
  NAME mm1k-coverage
  SOURCE_FILES mm1k-coverage.cc ${bare-queue} ${example-program}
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
  SOURCE_FILES pmp-load-sweep.cc ${example-program} ${pmp-experiments}
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME pmp-admission
  SOURCE_FILES pmp-admission.cc ${example-program} ${pmp-experiments}
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME pmp-backhaul
  SOURCE_FILES pmp-backhaul.cc backhaul-network.cc ${example-program} ${pmp-experiments}
               ${wifi-cell}
  LIBRARIES_TO_LINK ${libmarkov-link} ${libapplications} ${libmobility}
)

build_lib_example(
  NAME rng-quality
  SOURCE_FILES rng-quality.cc ${bare-queue} ${example-program}
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME markov-link-merge
  SOURCE_FILES markov-link-merge.cc merged-plot.cc ${example-program}
  LIBRARIES_TO_LINK ${libmarkov-link}
)

build_lib_example(
  NAME markov-link-tour
  SOURCE_FILES markov-link-tour.cc
  LIBRARIES_TO_LINK ${libmarkov-link} ${libmobility}
)

set_source_files_properties(
  markov-link-validate.cc
  PROPERTIES COMPILE_DEFINITIONS
             "MARKOV_LINK_VERSION=\"${markov_link_version}\";MARKOV_LINK_NS3_VERSION=\"${NS3_VER}\""
             SKIP_PRECOMPILE_HEADERS ON
)

build_lib_example(
  NAME markov-link-validate
  SOURCE_FILES markov-link-validate.cc asked-loss.cc jakes-fading.cc saturated-cell.cc
               validation-cases.cc validation-devices.cc
               validation-error-models.cc validation-page.cc validation-pmp.cc validation-queues.cc
               ${bare-chain} ${bare-queue} ${compared-models} ${example-program} ${lossy-link}
               ${pmp-experiments} ${queue-disc-link} ${two-node-link} ${wifi-cell}
  LIBRARIES_TO_LINK ${libmarkov-link} ${libapplications} ${libflow-monitor} ${link_modules}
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
               ${example-program} ${wifi-cell}
  LIBRARIES_TO_LINK ${libmarkov-link} ${benchmark_peers}
)
