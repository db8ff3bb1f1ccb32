fpcc_test(machine fpcc_machine Threads::Threads)
