# Scored when neither the event nor --model names any.
defaults: [nrlmsise00, nrlmsis2, jb2008]

# A model with a ccmc key is not run here: it is NASA CCMC's published track of that name.
# With a tracks key, those tracks are absent from CCMC's repository or obsolete, and are used only if asked for by name.
# Case and punctuation never matter in a name; aliases are further spellings, without either.
# fitted lists the satellites on which a model's makers fitted or checked it; docs/methods.md gives the sources.
# Colours are from the colour-blind-safe sets of Okabe and Ito, and of Paul Tol.
models:
  nrlmsise00:
    title: NRLMSISE-00 with the 3-hourly ap history
    colour: "#0072B2"
    aliases: [msise00, msis00, nrlmsis00, nrlmsise, msise, nrlmsise2000]
    credit: &msis00 "NRLMSISE-00: Picone et al. 2002, US Naval Research Laboratory, run through pymsis."
  nrlmsise00-daily:
    title: NRLMSISE-00 with daily Ap
    colour: "#56B4E9"
    aliases: [msise00daily, msis00daily, nrlmsis00daily]
    credit: *msis00
  nrlmsis2:
    title: NRLMSIS 2.0 with the 3-hourly ap history
    colour: "#009E73"
    aliases: [msis2, msis20, nrlmsis20]
    credit: &msis2 "NRLMSIS 2.0: US Naval Research Laboratory, run through pymsis; licensed for academic, non-commercial use."
  nrlmsis2-daily:
    title: NRLMSIS 2.0 with daily Ap
    colour: "#999933"
    aliases: [msis2daily, msis20daily, nrlmsis20daily]
    credit: *msis2
  nrlmsis21:
    title: NRLMSIS 2.1 with the 3-hourly ap history (its mass density is that of 2.0)
    colour: "#66C2A5"
    aliases: [msis21]
    credit: &msis21 "NRLMSIS 2.1: US Naval Research Laboratory, run through pymsis; licensed for academic, non-commercial use."
  nrlmsis21-daily:
    title: NRLMSIS 2.1 with daily Ap (its mass density is that of 2.0)
    colour: "#BBCC33"
    aliases: [msis21daily]
    credit: *msis21
  jb2008:
    title: Jacchia-Bowman 2008
    colour: "#D55E00"
    aliases: [jb08, jacchiabowman2008]
    fitted: &jb2008_data {satellites: [champ, grace-a, grace-b], published: 2008}
    credit: "JB2008 (Bowman et al. 2008) and its drivers: Space Environment Technologies, http://sol.spacenvironment.net/~JB2006/ and http://sol.spacenvironment.net/~JB2008/"
  tiegcm-heelis:
    title: TIE-GCM with Heelis potentials, run by CCMC
    colour: "#AA4499"
    ccmc: TIEGCM-Heelis-01
    credit: &tiegcm "TIE-GCM: NCAR; run by NASA CCMC."
  tiegcm-weimer:
    title: TIE-GCM with Weimer potentials, run by CCMC
    colour: "#882255"
    ccmc: TIEGCM-Weimer-01
    credit: *tiegcm
  waccmx-heelis:
    title: WACCM-X with Heelis potentials, run by CCMC
    colour: "#332288"
    ccmc: WACCMX-Heelis-01
    credit: &ccmc "Published model tracks: NASA CCMC."
  waccmx-weimer:
    title: WACCM-X with Weimer potentials, run by CCMC
    colour: "#9F8FEF"
    ccmc: WACCMX-Weimer-01
    credit: *ccmc
  gitm:
    title: GITM, run by CCMC
    colour: "#117733"
    ccmc: GITM-01
    credit: *ccmc
  ctipe:
    title: CTIPe, run by CCMC
    colour: "#666633"
    ccmc: CTIPe-01
    tracks: absent
    credit: *ccmc
  wam-ipe:
    title: WAM-IPE, run by CCMC
    colour: "#225555"
    ccmc: WAMIPE-01
    tracks: absent
    credit: *ccmc
  dtm2013:
    title: DTM-2013, run by CCMC
    colour: "#DDCC77"
    ccmc: DTM2013-01
    fitted: {satellites: [champ, grace-a, grace-b, goce], published: 2015}
    credit: *ccmc
  dtm2020:
    title: DTM-2020, run by CCMC
    colour: "#997700"
    ccmc: DTM2020-01
    fitted: {satellites: [champ, grace-a, grace-b, goce, swarm-a, stella, starlette], published: 2021}
    credit: *ccmc
  jb2008-ccmc:
    title: JB2008, run by CCMC
    colour: "#EE8866"
    ccmc: JB2008-01
    fitted: *jb2008_data
    credit: *ccmc
  nrlmsise00-ccmc:
    title: NRLMSISE-00, run by CCMC
    colour: "#6699CC"
    ccmc: MSISE00-01
    tracks: obsolete
    credit: *ccmc
  nrlmsis2-ccmc:
    title: NRLMSIS 2.0, run by CCMC
    colour: "#44BB99"
    ccmc: MSIS20-01
    tracks: obsolete
    credit: *ccmc
