;; The AND of binary decision diagrams, after Brace, Rudell and Bryant (1990), doi:10.1145/123186.123222.
;; This is WebAssembly text, which workshop.py runs. It is not left to a library because it counts its steps, and
;; stops within an AND when they are spent: one AND in a bad order can otherwise take hours, without making a node.
;;
;; An edge is twice a node's number, plus one if it is negated. Node 0 is false, on level 0. A node's branches lead to
;; lower levels, its low edge is never negated, and no two nodes are alike. So equal functions have equal edges.
;;
;; The memory holds 32-bit words:
;;   from 0         for each signal of the circuit: its two input wires, and its edge once that is known
;;   from $nodes    for each node: level, high edge, low edge, and the next node of its bucket
;;   from $buckets  for each hash of a node: the first node of that bucket
;;   from $cache    for each hash of two edges: the last such pair, and their AND
(module
  (memory (export "memory") 1)
  (global $nodes (mut i32) (i32.const 0))
  (global $buckets (mut i32) (i32.const 0))
  (global $cache (mut i32) (i32.const 0))
  (global $capacity (mut i32) (i32.const 0))  ;; of each of the three; a power of two
  (global $count (mut i32) (i32.const 1))     ;; of nodes
  (global $done (mut i32) (i32.const 1))      ;; of signals; signal 0 is false
  (global $steps (mut i32) (i32.const 0))     ;; that are left
  (global $stopped (mut i32) (i32.const 0))   ;; once set, results mean nothing and none is kept

  (func $address (param $edge i32) (result i32)
    (i32.add (global.get $nodes) (i32.shl (i32.shr_u (local.get $edge) (i32.const 1)) (i32.const 4))))

  (func $hash (param $a i32) (param $b i32) (result i32)
    (local.set $a (i32.add (i32.mul (local.get $a) (i32.const 0x9E3779B1)) (local.get $b)))
    (local.set $a (i32.mul (i32.xor (local.get $a) (i32.shr_u (local.get $a) (i32.const 15))) (i32.const 0x85EBCA6B)))
    (i32.and (i32.shr_u (local.get $a) (i32.const 7)) (i32.sub (global.get $capacity) (i32.const 1))))

  (func $bucket (param $level i32) (param $high i32) (param $low i32) (result i32)
    (i32.add (global.get $buckets) (i32.shl
      (call $hash (i32.add (local.get $high) (i32.mul (local.get $level) (i32.const 0x01000193))) (local.get $low))
      (i32.const 2))))

  ;; The edge of "if the variable of this level then $high else $low".
  (func $node (param $level i32) (param $high i32) (param $low i32) (result i32)
    (local $negated i32) (local $bucket i32) (local $edge i32) (local $at i32)
    (if (i32.eq (local.get $high) (local.get $low)) (then (return (local.get $low))))
    (local.set $negated (i32.and (local.get $low) (i32.const 1)))
    (local.set $high (i32.xor (local.get $high) (local.get $negated)))
    (local.set $low (i32.xor (local.get $low) (local.get $negated)))
    (local.set $bucket (call $bucket (local.get $level) (local.get $high) (local.get $low)))
    ;; Nothing leads to the newest node yet, so a node that does is new, and the slow search is spared.
    (local.set $at (i32.sub (global.get $count) (i32.const 1)))
    (if (i32.and (i32.ne (i32.shr_u (local.get $high) (i32.const 1)) (local.get $at))
                 (i32.ne (i32.shr_u (local.get $low) (i32.const 1)) (local.get $at)))
      (then (local.set $edge (i32.load (local.get $bucket)))))
    (loop $search
      (if (local.get $edge) (then
        (local.set $at (call $address (local.get $edge)))
        (if (i32.and (i32.eq (i32.load (local.get $at)) (local.get $level))
              (i32.and (i32.eq (i32.load offset=4 (local.get $at)) (local.get $high))
                       (i32.eq (i32.load offset=8 (local.get $at)) (local.get $low))))
          (then (return (i32.xor (local.get $edge) (local.get $negated)))))
        (local.set $edge (i32.load offset=12 (local.get $at)))
        (br $search))))
    (if (i32.eq (global.get $count) (global.get $capacity))
      (then (global.set $stopped (i32.const 1)) (return (i32.const 0))))
    (local.set $edge (i32.shl (global.get $count) (i32.const 1)))
    (global.set $count (i32.add (global.get $count) (i32.const 1)))
    (local.set $at (call $address (local.get $edge)))
    (i32.store (local.get $at) (local.get $level))
    (i32.store offset=4 (local.get $at) (local.get $high))
    (i32.store offset=8 (local.get $at) (local.get $low))
    (i32.store offset=12 (local.get $at) (i32.load (local.get $bucket)))
    (i32.store (local.get $bucket) (local.get $edge))
    (i32.xor (local.get $edge) (local.get $negated)))

  ;; What an edge becomes if the variable of this level is true ($side 4) or false ($side 8).
  (func $branch (param $edge i32) (param $level i32) (param $side i32) (result i32)
    (local $at i32)
    (local.set $at (call $address (local.get $edge)))
    (if (i32.ne (i32.load (local.get $at)) (local.get $level)) (then (return (local.get $edge))))
    (i32.xor (i32.load (i32.add (local.get $at) (local.get $side))) (i32.and (local.get $edge) (i32.const 1))))

  ;; f·g = if x then f₁·g₁ else f₀·g₀, where x is the highest variable of the two. Each such split is a step.
  (func $and (param $f i32) (param $g i32) (result i32)
    (local $slot i32) (local $level i32) (local $other i32) (local $high i32) (local $low i32) (local $result i32)
    (if (i32.gt_u (local.get $f) (local.get $g)) (then (local.get $f) (local.set $f (local.get $g)) (local.set $g)))
    (if (i32.or (i32.eqz (local.get $f)) (i32.eq (local.get $f) (i32.xor (local.get $g) (i32.const 1))))
      (then (return (i32.const 0))))
    (if (i32.or (i32.eq (local.get $f) (i32.const 1)) (i32.eq (local.get $f) (local.get $g)))
      (then (return (local.get $g))))
    (local.set $slot (i32.add (global.get $cache) (i32.mul (call $hash (local.get $f) (local.get $g)) (i32.const 12))))
    (if (i32.and (i32.eq (i32.load (local.get $slot)) (local.get $f))
                 (i32.eq (i32.load offset=4 (local.get $slot)) (local.get $g)))
      (then (return (i32.load offset=8 (local.get $slot)))))
    (if (i32.eqz (global.get $steps)) (then (global.set $stopped (i32.const 1))))
    (if (global.get $stopped) (then (return (i32.const 0))))
    (global.set $steps (i32.sub (global.get $steps) (i32.const 1)))
    (local.set $level (i32.load (call $address (local.get $f))))
    (local.set $other (i32.load (call $address (local.get $g))))
    (if (i32.gt_u (local.get $other) (local.get $level)) (then (local.set $level (local.get $other))))
    (local.set $high (call $and (call $branch (local.get $f) (local.get $level) (i32.const 4))
                                (call $branch (local.get $g) (local.get $level) (i32.const 4))))
    (local.set $low (call $and (call $branch (local.get $f) (local.get $level) (i32.const 8))
                               (call $branch (local.get $g) (local.get $level) (i32.const 8))))
    (if (global.get $stopped) (then (return (i32.const 0))))
    (local.set $result (call $node (local.get $level) (local.get $high) (local.get $low)))
    (if (global.get $stopped) (then (return (i32.const 0))))
    (i32.store (local.get $slot) (local.get $f))
    (i32.store offset=4 (local.get $slot) (local.get $g))
    (i32.store offset=8 (local.get $slot) (local.get $result))
    (local.get $result))

  (func $edge_of (param $wire i32) (result i32)
    (i32.xor (i32.load offset=8 (i32.mul (i32.shr_u (local.get $wire) (i32.const 1)) (i32.const 12)))
             (i32.and (local.get $wire) (i32.const 1))))

  ;; The capacity at least doubles, so the buckets and the cache move to memory that is still all zeros.
  (func (export "reserve") (param $start i32) (param $room i32)
    (local $edge i32) (local $at i32) (local $bucket i32)
    (global.set $nodes (local.get $start))
    (global.set $capacity (local.get $room))
    (global.set $buckets (i32.add (local.get $start) (i32.mul (local.get $room) (i32.const 16))))
    (global.set $cache (i32.add (local.get $start) (i32.mul (local.get $room) (i32.const 20))))
    (loop $refile
      (local.set $edge (i32.add (local.get $edge) (i32.const 2)))
      (if (i32.lt_u (local.get $edge) (i32.shl (global.get $count) (i32.const 1))) (then
        (local.set $at (call $address (local.get $edge)))
        (local.set $bucket
          (call $bucket (i32.load (local.get $at)) (i32.load offset=4 (local.get $at)) (i32.load offset=8 (local.get $at))))
        (i32.store offset=12 (local.get $at) (i32.load (local.get $bucket)))
        (i32.store (local.get $bucket) (local.get $edge))
        (br $refile)))))

  ;; Goes on through the signals, of which 1 to $variables are the variables of those levels and the rest are ANDs.
  ;; Gives the counts of signals done, of nodes, and of steps left. An AND that was cut short starts again next time.
  (func (export "run") (param $variables i32) (param $signals i32) (param $allowed i32) (result i32 i32 i32)
    (local $at i32)
    (global.set $steps (local.get $allowed))
    (global.set $stopped (i32.const 0))
    (loop $next
      (if (i32.lt_u (global.get $done) (local.get $signals)) (then
        (local.set $at (i32.mul (global.get $done) (i32.const 12)))
        (i32.store offset=8 (local.get $at)
          (if (result i32) (i32.le_u (global.get $done) (local.get $variables))
            (then (call $node (global.get $done) (i32.const 1) (i32.const 0)))
            (else (call $and (call $edge_of (i32.load (local.get $at)))
                             (call $edge_of (i32.load offset=4 (local.get $at)))))))
        (if (i32.eqz (global.get $stopped)) (then
          (global.set $done (i32.add (global.get $done) (i32.const 1)))
          (br $next))))))
    (global.get $done) (global.get $count) (global.get $steps)))
