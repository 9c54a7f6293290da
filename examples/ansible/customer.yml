# Gives a customer an import policy, and checks what it does to two routes.
- name: Configure a customer
  hosts: signalbox
  gather_facts: false
  vars:
    customer: example-customer
    prefixes: [198.51.100.0/24, 203.0.113.0/25]
  tasks:
    - name: Commit the prefix set and the policy
      ansible.netcommon.netconf_config:
        content: "{{ lookup('template', 'customer.xml.j2') }}"

    - name: Evaluate one route of theirs and one that is not
      ansible.netcommon.netconf_rpc:
        rpc: evaluate-route
        xmlns: urn:signalbox:signalbox-policy
        content: |
          <policy>{{ customer }}-in</policy>
          <route><prefix>{{ prefixes[0] }}</prefix></route>
          <route><prefix>192.0.2.0/24</prefix></route>
      register: evaluation

    - name: Only their own is accepted
      ansible.builtin.assert:
        that: evaluation.stdout | regex_findall('<disposition>(.*?)<') == ['accept-route', 'reject-route']
