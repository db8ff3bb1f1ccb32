# Copies trusted sources, putting each check behind is_disabled(N), and lists them in checks.txt.
#   perl add_switches.pl OUTPUT_FOLDER SOURCE...
# Checks are found by their form, so a new one is covered with no list to keep.
use strict;
use warnings;
use File::Basename qw(dirname);
use File::Path qw(make_path);

my ($output, @sources) = @ARGV;
my ($file, $text, @edits, @checks);

my $nested = qr/("(?:[^"\\]|\\.)*"|\((?:[^()"]|(?-1))*\))/;
my $argument = qr/(?:$nested|[^(),;"])+/;
my $expression = qr/(?:$nested|[^();"])+/;

# Surrounds the text from $start to $end. N in the prefix becomes the check's number.
sub add_switch {
    my ($start, $end, $prefix, $suffix, $what) = @_;
    my $line = 1 + (substr($text, 0, $start) =~ tr/\n//);
    push @checks, "$file:$line: " . substr($what =~ s/\s+/ /gr, 0, 90);
    push @edits, [$start, $prefix =~ s/\bN\b/scalar @checks/er], [$end, $suffix];
}

# Each operand of a chain of && can be made true; where true refuses, each of || can be made false.
sub switch_operands {
    my ($start, $condition, $true_refuses, $at_least) = @_;
    my $flat = $condition =~ s/$nested/'_' x length $&/ger;
    my $joint = $true_refuses ? '||' : '&&';
    $joint = ';' if $flat =~ /\?/ || (!$true_refuses && $flat =~ /\|\|/);
    my @operands = split /\Q$joint\E/, $flat;
    return if @operands < $at_least;
    for my $operand (@operands) {
        my $end = $start + length $operand;
        my $prefix = $true_refuses ? ' (!is_disabled(N) && (' : ' (is_disabled(N) || (';
        add_switch($start, $end, $prefix, '))', substr($text, $start, length $operand));
        $start = $end + 2;
    }
}

sub switch_statements {
    my $checks = qr/require\w*|check|sort_of|validate\w*|own\.prove|version|fail\w*|take(?=\(\S*left_)/;
    while ($text =~ /(?:[;{})]|\belse|\w:(?!:)|\/\/[^\n]*\n)\s*\K(?:\w+\.)?(?:$checks|throw\ Error)$nested(?=;)/g) {
        add_switch($-[0], $-[0], 'if (is_disabled(N)) {} else ', '', $&);
    }
    while ($text =~ /\brequire\(\K(?!bool )$argument/g) {
        switch_operands($-[0], "$&", 0, 2);
    }
}

sub switch_limits {
    while ($text =~ /\b(?:number|text|list)\(\K(?!std::|most\b)$argument(?=[,)])/g) {
        add_switch($-[0], $+[0], 'is_disabled(N) ? UINT64_MAX : (', ')', "the limit $&");
    }
}

# The functions whose answer a check relies on, and the flags that they compute.
sub switch_verdicts {
    while ($text =~ /^bool ([\w:]+)\(.*?^}/gms) {
        my ($start, $body, $true_refuses) = ($-[0], $&, $1 eq 'mentions');
        my $refusal = $true_refuses ? 'true' : 'false';
        while ($body =~ /\bif $nested\s*\Kreturn $refusal;/g) {
            add_switch($start + $-[0], $start + $-[0], 'if (!is_disabled(N)) ', '', $&);
        }
        while ($body =~ /\breturn (?!true;|false;)(?=($expression);)/g) {
            my ($at, $verdict) = ($start + $+[0], $1);
            switch_operands($at, $verdict, $true_refuses || scalar($verdict =~ /^mentions/), 1);
        }
    }
    while ($text =~ /\b(?:is_singleton|are_indices) &?= \K$expression(?=;)/g) {
        switch_operands($-[0], "$&", 0, 1);
    }
}

for (@sources) {
    $file = $_;
    open my $in, '<', $file or die "$file: $!\n";
    $text = do { local $/; <$in> } =~ s/\[\[noreturn\]\]//gr;
    @edits = ();
    # These two read only the built-in logic and split text, and decide nothing about a binary.
    switch_statements() unless $file =~ /logic_text|tokens/;
    switch_limits() if $file =~ m{reader/(?:binary|declarations)\.cpp};
    switch_verdicts() if $file =~ /conversion|inductive|validation\.cpp/;
    substr($text, $_->[0], 0) = $_->[1] for reverse sort { $a->[0] <=> $b->[0] } @edits;
    make_path(dirname("$output/$file"));
    open my $out, '>', "$output/$file" or die "$output/$file: $!\n";
    print {$out} $text;
}
open my $list, '>', "$output/checks.txt" or die "$output/checks.txt: $!\n";
print {$list} map { "$_\n" } @checks;
