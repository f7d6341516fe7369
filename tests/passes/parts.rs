//! The patterns. Each first option leads to the passes that are named, and the others vary it or just miss them.

#[derive(Clone, Copy)]
pub struct Part {
    pub rules: &'static str,
    /// A question that starts with the predicate to show.
    pub result: &'static str,
    /// A sentence without named variables.
    pub holds: &'static str,
    pub cost: &'static str,
}

pub const PARTS: &[Part] = &[
    // inline, where a comparison narrows one type and the caller has another
    Part {
        rules: "
            type minute@ = {0..1440}. type afternoon@ = {720..1080}.
            open@(a). [open@(b) if on(1).; maybe open@(b).; open@(b).] shut@($700..730).
            free@(room R, [T; T; T + 1; T / 2; 2 * T]) if open@(R) and [minute@; wide; afternoon@] T [<; <=] $500..800
                [; and T % 7 = 3; and not shut@(T); and T > $400..800] ^.
            [usable@(room R); usable@(room R); usable@(a); not open@(R) or usable@(room R)]
                if free@(room R, [afternoon@; minute@; wide; far; integer] T) [; and T % 5 = 0; and T > $550..900; and open@(R)].
            [; ; free@(b, 730).; usable@(b) if free@(a, 719).; require not free@(b, afternoon@ T).]",
        result: "usable@(room R)",
        holds: "[usable@(a); usable@(b); usable@(every room)]",
        cost: "|{usable@(room R)}|",
    },
    // magic-sets, factoring, linear-closure
    Part {
        rules: "
            &8{edge@($1..9, $1..12).} [&44{edge@($9..60, $30..100).}; &36{edge@($9..60, $30..100).}] &3{edge@($1..12, $90..220).}
            [; maybe edge@($1..5, $40..60).; edge@($1..5, $40..60) if on(3).; edge@(2, x).] start@($1..6). [; start@($1..60).]
            path@(? A, ? B) if edge@(A, B) [; and A != B] ^.
            [path@(node A, node C) if edge@(A, node B) and path@(B, C).;
             path@(? A, ? C) if edge@(A, ? B) and path@(B, C) [; and B < $30..90; and C > B; and not start@(B)].;
             path@(? A, ? C) if path@(A, ? B) and edge@(B, C).;
             path@(node A, node C) if path@(A, node B) and path@(B, C).;
             path@(node A, node C) if path@(A, ~ B) and path@(B, C).;
             path@(~ A, C + 1) if path@(A, low C) and C % 4 != 0.]
            [; ; ; path@($1..6, $1..60).; path@(node A, A) if start@(A).]
            [found@(? Y) if path@($1..8, Y).;
             found@(? Y) if start@(? X) and path@(X, Y).;
             found@(? Y) if start@(wide X) and path@([X + 1; X / 2; X * 2], Y).;
             found@(? Y) if path@(Y, $1..50).;
             found@(~ Y) if not path@($1..8, Y) and edge@(Y, some node).;
             found@(? X) if start@(X) and |{path@(X, ? Y)}| [>; =; <] $0..9.]",
        result: "found@(Y)",
        holds: "[found@($1..12); found@(some high)]",
        cost: "[|{found@(node X)}|; sum{X where found@(node X)}]",
    },
    // magic-sets, where the caller's values come through arithmetic on a wide type
    Part {
        rules: "
            [maybe parked@($1000..2999).; parked@($1000..2999) if on(1).] parked@($1000..3999). &4{depot@($1..3, $1..12).}
            ahead@(~ A, ~ B) if A [<; >; !=] B [; and (A + B) % 9 = 0] and A + 15 > B and B + 15 > A.
            serves@(M) if parked@([wide; integer] M) and depot@([M / 1000; M % 3 + 1; M / 1000 + 0], ? D)
                and [ahead@(D, $4..9); ahead@(D, M % 10); not ahead@(D, 8); ahead@(some low, D)] ^.",
        result: "serves@(M)",
        holds: "serves@(some wide)",
        cost: "|{serves@(wide M)}|",
    },
    // magic-sets on a recursion that is short forwards, and long or endless backwards
    Part {
        rules: "
            type amount@ = {0..[100; 100; 100; 100; 100; 100; 100; 300; 100000]}.
            stock@($2..5, $2..5). [; stock@($2..9, 1) if on(2).]
            stock@(X - [1; 2], Y) if stock@(amount@ X, amount@ Y) and X > 0 ^.
            stock@(X, [Y - 1; Y / 2; Y - 2]) if stock@(amount@ X, amount@ Y) and Y > 0.
            [empty@(Y) if stock@(0, three Y).; empty@(1) if stock@($0..1, 0).; empty@(three Y) if not stock@(Y, Y).]",
        result: "empty@(Y)",
        holds: "empty@($1..2)",
        cost: "|{empty@(three Y)}|",
    },
    // nearest-bound
    Part {
        rules: "
            [&95{at@($1..100, $1..2).}; &75{at@($1..100, $1..2).}] [; at@(x, 1).; at@($101..220, 2).; maybe at@($1..100, 1).]
            apart@(? A, [node; ~] B, three K) if at@([node; ?] C, K) and at@(A, [K; some three])
                and [at@(B, K); at@(B, some three); B > A] and A [<; <=; >] C and C [<; <=; >; !=] B.
            next@([node; ?] A, [node; ~] B) if at@(A, three K) and at@(B, [K; K; some three]) and [A < B; A != B]
                and not apart@([A, B; A, B; B, A], K) ^.",
        result: "next@(A, B)",
        holds: "next@(some low, some high)",
        cost: "|{next@(node A, node B)}|",
    },
    // keyed-join, merge-variables, split-alternatives
    Part {
        rules: "
            type key@ = {[1; 0; -9]..[51; 50; 40]}.
            &9{left@($0..60).} &9{right@($0..60).} [; left@(x).; maybe right@($1..50).; right@($900000..999999).]
            [pair@(X, Y) if left@([key@; ?] X) and right@([key@; ?] Y)
                and [X / 7; X % 5; X * X % 11; 60 / (X - 3); X] = [Y % 9; Y / 4; Y + 1; Y * Y % 13] ^.;
             pair@(X, Y) if left@(? X) and [key@; wide] Y < $9..30 and Y >= 0 and X % 7 = Y / 3.;
             pair@(X, X) if left@([node; ?] X) and right@([node; ?] Y) and X = Y ^.;
             pair@(X, Y) if left@(? X) and right@(? Y) and (X + 9 < Y or [Y + 30 < X; X = Y; X = x]) and (X < 20 or Y > 40).;
             pair@(X, Y) if left@(node X) and ([wide; node; high; integer] Y = X + 1 or Y = [X * 2; 7; X / 3]) and not right@(Y).;
             pair@(X, Y) if left@(node X) and (wide Y < $1..3 or [Y = X; Y > 999999998]) ^.]",
        result: "pair@(X, Y)",
        holds: "pair@(some low, some [low; high])",
        cost: "|{pair@(node X, node Y)}|",
    },
    // projection and helpers, around arithmetic that only its guards keep in range
    Part {
        rules: "
            size@(a, $1..9). size@(b, [100000; 2000000000; 46340; 0]). size@(a, $10..999). &4{odd@($1..99).}
            [chosen@(a, a).; maybe chosen@(a, a).] chosen@(a, b). [; chosen@(a, b) if on(1).]
            [large@(K, J) if chosen@(room K, room J) and size@(K, integer X) and [X * X > 50; X + X > 30; 90 / X > 3; odd@(X * X)] ^.;
             large@(K, K) if chosen@(room K, some room) and size@(K, integer X) and (odd@(X * X) or odd@(X + 2)).;
             large@(K, J) if chosen@(room K, room J) and size@(K, integer X) and not (X * X > 99 and not odd@(X)).;
             large@(K, J) if chosen@(room K, room J) and sum{X * X where size@(K, integer X)} > $9..9000.;
             large@(K, J) if size@(room K, integer X) and size@(room J, integer Y) and X < 1000 and Y < 1000 and X * Y > $9..900.;
             large@(K, J) if chosen@(room K, room J) and size@(K, integer X) and odd@(? Y) and X * X % 7 = Y % 7.;
             fit@(K, X) if size@(room K, integer X) and X < 1000. large@(K, a) if fit@(room K, integer X) and X * X * X > 900.]",
        result: "large@(K, J)",
        holds: "large@(a, [a; b])",
        cost: "|{large@(room K, room J)}|",
    },
    // unroll-every, count-every, empty-count
    Part {
        rules: "
            type check@ = {1..[16; 17; 17; 3; 40]}.
            &3{failed@($1..20, $1..12).} [maybe failed@(1, 1).; failed@(2, 2) if on(2).] &14{needs@($1..12, $1..20).}
            passed@(check@ C, low U) if U < 13 and not failed@(C, U) [; and (C + U) % 29 != 0].
            [ready@(? U) if passed@(every check@, U) ^.;
             ready@(low U) if needs@(U, some node) and passed@(every check@ C where needs@(U, C), U).;
             ready@(low U) if U < 13 and ready@(every low V where needs@(U, V) and V < U) and passed@(1, U).;
             ready@(~ U) if |{failed@(? C, U)}| [=; <=; >] 0 and needs@(U, some node) ^.;
             ready@(? U) if needs@(U, some node) and not (|{failed@(check@ C, U) where not needs@(U, C)}| < 1).]",
        result: "ready@(U)",
        holds: "ready@($1..3)",
        cost: "|{ready@(node U)}|",
    },
    // count-pairs, differences, order-encoding, cost-steps
    Part {
        rules: "
            type task@ = {1..[2; 2; 3]}. type time@ = {[1..5; 1..4; -2..3; 38..42; 1, 2, 4, 8, 9]}.
            takes@(1, $1..3). takes@(2, $1..3). takes@(3, $0..2).
            maybe at@(task@ J, time@ T) [; if T != J; if J > 1 or T < 4]. [; ; ; ; at@(1, 2).]
            [require |{at@(task@ J, time@ T)}| [=; <=] 1 if takes@(J, some node) or J = 3.;
             not at@(J, T) if at@(task@ J, time@ S) and S [!=; <] time@ T.;
             require |{at@(J, time@ T)}| = 1 if task@ J > 1. require |{at@(1, time@ T)}| = [2; 1].;
             require |{at@(J, time@ T)}| <= 1 if task@ J > 0 and [flag; on(1); J > 0]. require |{at@(J, time@ T)}| <= 2 if task@ J > 0.]
            ends@(J, [T + D; T + D; T / 2]) if at@(task@ J, time@ T) and takes@(J, [three; low; integer] D).
            &2{[not at@(K, T); late@(J)] if [at@; ends@](task@ J, [time@; time@; ?] S) and at@(task@ K, [time@; time@; low; wide] T)
                and J [<; !=] K and [S + $0..2 > T; S < T + $0..2 and T < S + 2; S - T != $0..1; S = T; S + T > 6; S > T and S < 4;
                    takes@(J, three D) and S + D > T and T >= S] ^.}
            [; late@(1) if at@(task@ J, time@ T) and at@(task@ K, T) and J [<; !=] K.] late@(2) if on(1) and on(2).",
        result: "[late@(J); at@(1, T); ends@(2, T)]",
        holds: "[late@(1); at@(1, 2); at@(2, some time@)]",
        cost: "[sum{T where at@(task@ J, time@ T)}; sum{T * T * J where at@(task@ J, time@ T)}; max{T where at@(task@ J, time@ T) else 0};
                sum{T * 11000000 where at@(1, time@ T)}; |{late@(task@ J)}|]",
    },
    // total-domains, cost-of-total
    Part {
        rules: "
            type firm@ = {1..[1001; 1000; 1200]}. type share@ = {0..100}.
            &9{owns@($1..5, $1..6, $10..60).} owns@($990..1100, 2, 70). &2{maybe owns@($1..3, $1..4, $20..60).}
            load@(F, [|{owns@(F, node G, share@ S)}|; sum{S / 20 where owns@(F, node G, share@ S)}; max{S where owns@(F, node G, share@ S)}])
                if three F > 0.
            [big@(firm@ F) if sum{S where owns@(F, ? G, share@ S)} [>; >=; =; !=; <] $30..90 ^.;
             big@(firm@ F) if |{owns@(F, node G, share@ S) where not on(G)}| >= $0..2.;
             big@(firm@ F) if min{S where owns@(F, ? G, share@ S) [; else 0]} < $20..50.;
             big@(1). big@(firm@ G) if sum{S where big@(firm@ F) and owns@(F, G, share@ S)} > $30..60 ^.]",
        result: "[big@(F); load@(F, N)]",
        holds: "big@($2..4)",
        cost: "[sum{N * N where load@(three F, share@ N)}; sum{N % 2 - F where load@(three F, share@ N)}; |{big@(node F)}|]",
    },
    // heavy weights
    Part {
        rules: "
            type grant@ = {1..7}. input worth@(grant@, integer).
            [worth@(1, 300000000). worth@(2, 300000000). worth@(3, 300000000). worth@(4, 300000000). worth@(5, 300000000). worth@(6, 600000000).;
             worth@(1, $300000000..400000000). worth@(2, $300000000..400000000). worth@(3, 400000000). worth@(4, 400000000). worth@(5, 400000000).;
             worth@(1, 1073741823). worth@(2, 1073741823).;
             worth@(1, 715827882). worth@(2, 715827882). worth@(3, [715827881; 715827882; -715827882]).;
             worth@(1, 2000000000). worth@(2, -2000000000). worth@(3, $1..99999999).;
             worth@(1, 1100000000). worth@(2, [-1100000000; -3]).; worth@(1, [2147483647; -2147483647]).]
            worth@(7, 1). maybe won@(grant@ G) if worth@(G, some integer). [require won@(7).; ; require won@(1) or won@(2).]
            &2{[rich@($1..2) if; require] sum{W where won@(G) and worth@(G, W)} [>=; >; <=; <; =; !=]
                [600000000; 600000001; 1073741824; 1431655764; 2100000001; $1..2000000000; sum{V where not won@(H) and worth@(H, V)}] .}
            [; rich@(1) if sum{W where won@(G) and worth@(G, W)} [/ 100; % 7] [>; =] $0..5.;
               rich@(1) if [min; max]{W where won@(G) and worth@(G, W) [; else 2147483647; else -2147483647]} [<; >=; !=] $1..400000000.]
            rich@(2) if on(1) and won@(2).",
        result: "[rich@(N); won@(G)]",
        holds: "[rich@(1); rich@(2) and won@(1)]",
        cost: "[sum{W where won@(G) and worth@(G, W) and W > 0}; |{won@(grant@ G)}|; |{won@(2)}|; |{rich@(three N)}|;
                [min; max]{W where won@(G) and worth@(G, W) and W > 0 [; else 5]} [; - 1]]",
    },
    // shift, lex-leader
    Part {
        rules: "
            type colour@ = {red@, green@, blue@ [; , grey@]}. type spot@ = {1..[3; 4]}.
            &4{near@($1..2, $2..4).}
            [paint@(spot@ S, some colour@).; maybe paint@(spot@ S, colour@ C). require |{paint@(S, colour@ C)}| = 1 if spot@ S > 0.;
             paint@(1, some colour@). paint@(T, some colour@) if paint@(spot@ S, some colour@) and near@(S, spot@ T).]
            not paint@(T, C) if paint@(spot@ S, colour@ C) and near@(S, spot@ T) and S != T ^.
            [; ; ; paint@(1, red@) if on(1).; paint@(3, C) if paint@(4, colour@ C). paint@(4, C) if paint@(3, colour@ C).]
            used@(colour@ C) if paint@(some spot@, C). [; ; dim@ or bright@ if used@(every colour@). dim@ if bright@. [; bright@ if dim@.]]",
        result: "[used@(C); paint@(1, C)]",
        holds: "[used@(every colour@); paint@(2, some colour@); used@(red@)]",
        cost: "[|{used@(colour@ C)}|; |{paint@(spot@ S, colour@ C)}|]",
    },
    // the written file's ranks and calendar, where types share some of their names
    Part {
        rules: r#"
            type level@ = {trivial@ < minor@ < major@ < fatal@}. type mild@ = {trivial@, minor@, 1, 2}.
            type label@ = {1, x, "B", minor@}. type tag@ = {2, x, y, "B", "a b", major@}. type spring@ = {"2026-03-01".."2026-05-31"}.
            &9{mark@([minor@; trivial@; major@; fatal@; x; y; "B"; "a b"; $1..3; f(x); "2026-04-1$0..9"; "2026-0$2..6-28"]).}
            [maybe mark@(fatal@).; mark@(y) if on(1).; maybe mark@(trivial@).]
            [above@(X, Y) if mark@([mild@; level@; label@; tag@; mixed; text] X) and mark@([mild@; level@; label@; tag@; mixed; text] Y)
                and X [<=; <; >; !=] Y ^.;
             above@(X, X) if mark@([mild@; level@; label@; tag@] X) and |{mark@([mild@; level@; label@; tag@] Y) where Y [<; >=] X}| > $0..1.;
             above@(X, Y) if mark@([spring@; date] X) and mark@([spring@; date] Y) and X + [$1..40 days; 1 months] [<; >=; =] Y ^.;
             above@(X, f(|{mark@([mild@; tag@] Y)}|)) if mark@([level@; label@] X).;
             above@(f(X), Y) if mark@(f([label@; mild@] X)) and mark@([tag@; mild@] Y) and not X [<; >] Y.]"#,
        result: "above@(X, Y)",
        holds: r#"above@([minor@; x; "B"], [minor@; fatal@; y; x])"#,
        cost: "|{above@(level@ X, level@ Y)}|",
    },
    // read-off, remember-models, dead-rules
    Part {
        rules: "
            type cell@ = {1..[301; 300; 320]}.
            maybe lamp@(three L) [; if L < 3; if not on(L)]. [; maybe spare@.; spare@ or idle@.; spare@ if not idle@. idle@ if not spare@.]
            lit@(cell@ C) if lamp@([C % 3 + 1; C % 2 + 1; 1]) [; and not lamp@(C % 2 + 2); and flag] ^.
            [; ; lit@($1..9) if lamp@(3).; require lit@(1) or lit@(2).; odd@ if not odd@ and lamp@(1) and lamp@(2).]",
        result: "lit@(C)",
        holds: "lit@($1..3)",
        cost: "|{lamp@(three L)}|",
    },
];
