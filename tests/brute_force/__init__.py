"""The optimum of a tiny Problem, by trying everything. It shares no code with the methods, their prices or the KPIs.

It tries each choice of orders to serve and to split, of street trips, workers' days, calls, vessel trips and vessels'
days. Times are difference constraints; where berths or transfers clash, it tries each way to part them.

Every switch is covered except those that leave a quantity free, which no list of choices exhausts: pooled stock,
limited storage, and a time per unit between vessel and storage. ``tiny_problem`` draws Problems without them.
Legs must obey the triangle inequality, since no call or stop is made only to pass through.
"""
