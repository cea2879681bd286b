# SPDX-License-Identifier: GPL-2.0-or-later
# Draws the tutorial's figures from the outputs in this folder. test/check-manual --update runs it.

set terminal pngcairo size 720,340
set linetype 1 linecolor rgb "#0072B2" linewidth 2 pointtype 7
set linetype 2 linecolor rgb "#E69F00" linewidth 2 pointtype 5
set grid ytics
set tics nomirror
set border 3
set style fill solid
set style histogram clustered gap 1
set yrange [0:*]

set output "compare.png"
set xlabel "packets lost in a row"
set ylabel "share of the bursts"
plot "<grep ^bursts compare.txt" using 4:xtic(3) with histograms title "RateErrorModel", \
     "" using 5 with histograms title "Gilbert-Elliott"

set output "wifi.png"
unset xlabel
set ylabel "share lost"
plot [-0.6:1.6] [0:0.13] "<grep ^Install wifi.txt" using 2:xtic(1) with histograms title "in the model", \
     "" using 3 with histograms title "at the server"

set output "clocks.png"
set key left
set xlabel "seconds"
set ylabel "megabytes received"
plot [0:*] "<grep '^ *[0-9]' clocks.txt" using 1:2 with linespoints title "traffic clock: bursts of 4 packets", \
     "" using 1:3 with linespoints title "time clock: outages of 20 ms"

set output "interval.png"
set xlabel "run"
set ylabel "loss rate"
set xtics 1
plot [0.5:12.5] [0.06:0.15] "<grep ^run interval.txt" using 2:3:6:8 with yerrorbars title "a run, with its binomial interval", \
     0.1 title "the true loss rate"
