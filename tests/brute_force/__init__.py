"""The optimum of a tiny Problem, by trying everything. It shares no code with the methods, their prices or the KPIs.

It tries each choice of orders to serve and to split, of street trips, workers' days, calls, vessel trips and vessels'
days. Times are difference constraints; where berths or transfers clash, it tries each way to part them, and it tries
each opening. Where waiting is paid, a linear program finds the cheapest times.

Every switch is covered except those that leave a quantity free, which no list of choices exhausts: pooled stock,
limited storage, and a time per unit between vessel and storage. ``tiny_problem`` draws Problems without them.
Night rates are covered only with paid duty, and a crew's trip lies in the same opening as its handovers.
Legs must obey the triangle inequality, since no call or stop is made only to pass through.
"""
