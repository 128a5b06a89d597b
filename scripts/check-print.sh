#!/usr/bin/env bash
# Sets figures and tables in a LaTeX document, and checks that the text of each can be read back from it.
# It needs pdflatex and pdftotext (Debian: texlive-latex-base, poppler-utils). Look at the document that it names.
#
#   scripts/check-print.sh [the iocluster to check; by default the one on the PATH]
set -euo pipefail
tool=$(realpath "$(command -v "${1:-iocluster}")")
cd "$(mktemp -d)"

"$tool" sweep --T 0.55,0.613,0.65,2 --gamma 0,log:0.1..1e4:16 --threshold 0.2 --out infinite
"$tool" sweep --method simulation --N 16 --T 2 --gamma 0,1,10 --samples 8 --threshold 0.2 --out finite

"$tool" plot infinite --column speedup/gamma --size column --title "Gain per unit of drift" --output gain.pdf
"$tool" plot infinite --kind map --size column --output map.pdf
"$tool" plot finite infinite --where T=2 --size page --output both.pdf
"$tool" export infinite --where gamma=0,1,1e4 --output results.tex
"$tool" export finite --columns 'gamma,tau_alpha,speedup,tau_alpha*gamma' --output simulation.tex
"$tool" export infinite --where T=0.65,gamma=1 --curves --at 1,10 --output curves.tex
"$tool" export infinite --where T=0.55,gamma=1 --provenance --columns version,date,message --output texts.tex

cat >paper.tex <<'END'
\documentclass{article}
\usepackage[a4paper,margin=15mm]{geometry}
\usepackage{graphicx}
\setlength{\parindent}{0pt}
\begin{document}
\includegraphics{gain}\hfill\includegraphics{map}\par\includegraphics{both}\newpage
\input{results}\bigskip\input{simulation}\bigskip\input{curves}\bigskip\input{texts}
\end{document}
END
pdflatex -halt-on-error -interaction=nonstopmode paper.tex >latex.log || { cat latex.log; exit 1; }
pdftotext paper.pdf
for words in "Gain per unit of drift" "threshold = 0.2" "temperature T" "N = 16" "planted, and not" "static transition"; do
    grep -qF "$words" paper.txt || { echo "$PWD/paper.pdf lacks the text '$words'"; exit 1; }
done
echo "All is in $PWD/paper.pdf"
