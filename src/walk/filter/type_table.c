#include "walk/filter/type_table.h"

#include <stddef.h>

const char *const type_table[] = {
    /* Compiled to machine code */
    "c=[chH] [chH].in cats;h=h hh hpp;objc=m h;objcpp=mm h;cuda=cu cuh;asm=s S asm;"
    "cpp=[ChH] [ch]pp [ch]xx cc hh inl [ChH].in [ch]pp.in [ch]xx.in cc.in hh.in;"
    "rust=rs;go=go;zig=zig;d=d;hare=ha;swift=swift;vala=vala;v=v vsh;mint=mint;fut=fut;"
    "nim=nim nims nimf nimble;ada=ads adb;ats=ats dats hats sats;seed7=sd7 s7i;llvm=ll;ssa=ssa;"
    "fortran=f f77 f90 f95 F F77 F90 F95 pfo;pascal=pas pp inc dpr lpr;wgsl=wgsl;"
    "crystal=cr ecr :shard.yml :Projectfile;cython=pyx pxd pxi;",

    /* For virtual machines */
    "java=java jsp jspx properties;kotlin=kt kts;scala=scala sbt;groovy=groovy gradle;"
    "ceylon=ceylon;boxlang=bx bxm bxs;cfml=cfm cfc;cs,csharp=cs;vb=vb;fsharp=fs fsi fsx;"
    "erlang=erl hrl;elixir=ex exs eex heex leex livemd;gleam=gleam;dart=dart;"
    "solidity=sol;motoko=mo;spark=spark;",

    /* Functional, logical and mathematical */
    "haskell,hs=hs lhs;haskell=hsc c2hs cpphs;ocaml=ml mli mll mly;ml=ml;sml=sml sig;elm=elm;"
    "purs=purs;reasonml=re rei;rescript=res resi;idris=idr lidr;agda=agda lagda;coq=v;lean=lean;"
    "lisp=lisp lsp el jl sc scm;elisp=el;racket=rkt;clojure=clj cljc cljs cljx;carp=carp;hy=hy;"
    "fennel=fnl;janet=janet;prolog=pl pro prolog P;k=k;jl,julia=jl;matlab=m;"
    "r=r rmd rnw R Rmd Rnw;gap=gap g gd gi tst;jupyter=ipynb jpynb;",

    /* Scripts and shells */
    "py,python=py pyi;lua=lua;tcl=tcl;awk=awk;gdscript=gd;red=red reds r;robot=robot;"
    "ruby=rb rbw rake gemspec :Gemfile :Rakefile :config.ru :.irbrc;"
    "perl=pl pm t perl plh plx PL;raku=raku rakumod rakudoc rakutest p6 pl6 pm6;"
    "php=php php3 php4 php5 php7 php8 pht phtml;"
    "vim,vimscript=vim :vimrc :.vimrc :_vimrc :gvimrc :.gvimrc :_gvimrc;"
    "sh=sh bash bashrc csh cshrc tcsh ksh kshrc env :.cshrc :.tcshrc :.kshrc :.env :.login "
    ":.logout :profile :.profile :bashrc :.bashrc :bash_profile :.bash_profile :bash_login "
    ":.bash_login :bash_logout :.bash_logout;"
    "sh,zsh=zsh :zshrc :.zshrc :zshenv :.zshenv :zprofile :.zprofile :zlogin :.zlogin :zlogout "
    ":.zlogout;"
    "fish=fish;bat,batch,cmd=bat;cmd=cmd;ps=ps1 ps1xml psd1 psm1 cdxml;",

    /* The web, and templates */
    "html=html htm ejs;js=js jsx mjs cjs vue;ts,typescript=ts tsx mts cts;coffeescript=coffee;"
    "vue=vue;svelte=svelte svelte.ts;css=css scss;sass=sass scss;less=less;stylus=styl;"
    "minified=min.js min.css min.html;asp=asp aspx aspx.cs aspx.vb ascx ascx.cs ascx.vb;"
    "cshtml=cshtml;erb=erb;haml=haml;slim=slim slime skim;hbs=hbs;jinja=jinja jinja2 j2;"
    "mako=mako mao;smarty=tpl;soy=soy;twig=twig;typoscript=typoscript ts;vcl=vcl;"
    "qml=qml;qrc=qrc;qui=ui;",

    /* Hardware, interfaces and grammars */
    "verilog=v vh sv svh;sv=v vg sv svh h;vhdl=vhd vhdl;devicetree,dts=dts dtsi;devicetree=dtso;"
    "protobuf=proto;thrift=thrift;flatbuffers=fbs;avro=avdl avpr avsc;aidl=aidl;fidl=fidl;"
    "candid=did;webidl=webidl widl idl;graphql=graphql graphqls;yang=yang;swig=i def;yacc=y;"
    "sql=sql psql;",

    /* Building, packaging and deployment */
    "make=mk mak :[Mm]akefile :[Mm]akefile.am :[Mm]akefile.in :Makefile.* :[Gg][Nn][Uu]makefile "
    ":[Gg][Nn][Uu]makefile.am :[Gg][Nn][Uu]makefile.in;"
    "mk=:mkfile;amake=mk bp;m4=m4 ac;cmake=cmake :CMakeLists.txt;qmake=pro pri prf;gn=gn gni;"
    "meson=:meson.build :meson.options :meson_options.txt;kconfig=:Kconfig :Kconfig.*;"
    "bazel=bazel bazelrc bzl BUILD :MODULE.bazel :WORKSPACE :WORKSPACE.bazel :WORKSPACE.bzlmod;"
    "bazel,pants=:BUILD;buildstream=bst;gprbuild=gpr;alire=:alire.toml;cabal=cabal;"
    "gradle=gradle gradle.kts :gradle.properties :gradle-wrapper.* :gradlew :gradlew.bat;"
    "csproj,msbuild=csproj;msbuild=proj fsproj vcxproj props targets sln slnf;"
    "bitbake=bb bbappend bbclass conf inc;ebuild=ebuild eclass;spec=spec;nix=nix;"
    "lock=lock :package-lock.json;dvc=dvc :Dvcfile;puppet=pp epp erb rb;"
    "docker=:*Dockerfile*;dockercompose=:docker-compose.yml :docker-compose.*.yml;"
    "tf=tf tf.json tfvars tfvars.json tfrc terraformrc terraform.lock.hcl :terraform.rc;"
    "systemd=service socket target timer path mount automount swap device link scope slice conf;",

    /* Data and settings */
    "json=json sarif :composer.lock;jsonl=jsonl;yaml=yaml yml;toml=toml :Cargo.lock;csv=csv;"
    "xml=xml xml.dist xsd xsl xslt xhtml xjb dtd rng sch;config=config conf cfg ini;cbor=cbor;"
    "edn=edn;dhall=dhall;cml=cml;svg=svg;usd=usd usda usdc;po=po;log=log;diff=diff patch;",

    /* Documents */
    "txt=txt;markdown,md=md mdx markdown mdown mdwn mkd mkdn;rst=rst;asciidoc=asciidoc adoc asc;"
    "org=org org_archive;textile=textile;creole=creole;wiki=wiki mediawiki;taskpaper=taskpaper;"
    "pod=pod;rdoc=rdoc;scdoc=scd scdoc;man=[0-9lnpx] [0-9][cEFMmpSx];texinfo=texi;typst=typ;"
    "tex=tex ltx sty cls dtx ins bib;dita=dita ditamap ditaval;lilypond=ly ily;pdf=pdf;"
    "postscript=ps eps;readme=:README* :*README;"
    "license=:LICEN[CS]E :LICEN[CS]E[.-]* :*[.-]LICEN[CS]E* :UNLICEN[CS]E :UNLICEN[CS]E[.-]* "
    ":licen[cs]e :licen[cs]e.* :COPYING :COPYING[.-]* :COPYRIGHT :COPYRIGHT[.-]* :EULA :EULA[.-]* "
    ":NOTICE :NOTICE[.-]* :PATENTS :PATENTS[.-]* :gpl[.-]* :agpl[.-]* :lgpl[.-]* :CC-BY-* "
    ":GPL-*[0-9]* :AGPL-*[0-9]* :LGPL-*[0-9]* :GFDL-*[0-9]* :GNU-*[0-9]* :APACHE-*[0-9]* "
    ":BSD-*[0-9]* :MIT-*[0-9]* :MPL-*[0-9]* :OFL-*[0-9]*;",

    /* Compressed */
    "gzip=gz tgz;bzip2=bz2 tbz2;xz=xz txz;lzma=lzma;lz4=lz4;zstd=zst zstd;brotli=br;z=Z;",

    NULL,
};
