# To use a mirror, write a file of this form and name it in THERMOSCORE_SOURCES.
# The url of ccmc and ccmc-scores may also be the folder of a local clone.
# Optional keys and their defaults: retries 2, redirects true, connect_timeout_s 4, read_timeout_s 60, backoff_s 1,
# pause_after_429_s 600, pinned false (true if its files never change), same_host_as.
sources:
  vires:
    title: ESA VirES
    url: https://vires.services/hapi
  tudelft:
    title: TU Delft
    url: https://thermosphere.tudelft.nl/data/data/version_02
  ccmc:
    title: CCMC's published tracks
    url: https://raw.githubusercontent.com/j0a8c2k1/CCMC-Thermospheric-Validation/a312b3fb5b1f734349a49208e2a16da81ae54373
    pinned: true
    pause_after_429_s: 1800
  ccmc-scores:
    title: CCMC's published scores
    url: https://raw.githubusercontent.com/jsypal04/CCMC-Ionospheric-Visualization-Platform/b052a6ccdf7819488d7cba3b2e878f84e6b6f7bd
    pinned: true
    pause_after_429_s: 1800
    same_host_as: ccmc
  celestrak:
    title: CelesTrak
    url: https://celestrak.org/SpaceData
    # CelesTrak's usage policy: on any reply but 200, stop and tell the user.
    retries: 0
    redirects: false
    pause_after_refusal_s: 10800
  gfz:
    title: GFZ Potsdam
    url: https://kp.gfz.de/app/files
  set:
    title: Space Environment Technologies
    url: https://sol.spacenvironment.net/JB2008/indices
  kyoto:
    title: WDC Kyoto
    url: https://wdc.kugi.kyoto-u.ac.jp/hapi
  lisird:
    title: LASP LISIRD
    url: https://lasp.colorado.edu/lisird/latis/dap
